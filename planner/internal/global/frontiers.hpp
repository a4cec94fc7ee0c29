#pragma once

#include <map>

#include "cenote/planner/internal/global/roadmap.hpp"
#include "cenote/planner/internal/local/view_gain.hpp"

namespace cenote {

/// The best view of one patch of unseen space, and the roadmap node that it is near.
struct Cluster {
  size_t node = 0;
  View view;
  double distance = 0;  ///< m from the robot, over the roadmap
};

/// The roadmap's nodes that still have something to see. Only those near the robot are scored
/// again.
class Frontiers {
 public:
  Frontiers(const ExplorerConfig& config, double resolution);

  const ViewGain& gain() const { return gain_; }
  void set_view(const SensorView& view, double height) { gain_.set_view(view, height); }

  void add(const Roadmap::Surroundings& surroundings, const Octree& map,
           const Placements& placements);
  /// Scores again the views that the robot's sensor may have changed, those longest unscored first.
  void refresh(const Octree& map, const Vector3& robot, size_t most_views);
  /// Has the views into a box scored again, however far from the robot they are.
  void mark_stale(const Box& box);
  /// Scores these again. Returns whether each still promises about what it did.
  bool confirm(std::span<const size_t> nodes, const Octree& map);
  void carry(const Placements& placements);

  /// The robot has looked from here, or without a `yaw` all round.
  void mark_taken(const AnchoredPoint& place, std::optional<double> yaw) {
    gain_.mark_taken(place, yaw);
  }
  void note_failure(const AnchoredPoint& place) { failures_.push_back(place); }
  bool has_given_up_on(const Vector3& position) const;
  /// The robot has been at these nodes, so they need no close look.
  void mark_passed(std::span<const size_t> nodes);
  /// Nor do those that a flying robot has come within `close_look_voxels` of.
  void drop_close_looks_near_track(const Roadmap& roadmap);
  /// Turns close looks off, for a robot in a team, which cannot tell how near its teammates have
  /// been.
  void skip_close_looks() { close_look_distance_ = 0; }

  /// The clusters that can be reached and have not been given up, nearest first.
  std::vector<Cluster> clusters(const ShortestPaths& routes) const;
  /// Every view, whether or not it can be reached.
  std::vector<Cluster> views(const ShortestPaths& routes) const;

  void archive(Archive& archive);

 private:
  struct Viewpoint {
    AnchoredPoint place;
    View view;
    bool needs_close_look = false;
    bool meets_unseen = false;
    size_t scored_at = 0;
    bool is_stale = false;
  };

  bool score(Viewpoint& viewpoint, const Octree& map) const;

  ViewGain gain_;
  double sensor_range_;
  double resolution_;
  double close_look_distance_;        // m; 0 for none
  std::map<size_t, Viewpoint> open_;  // by node
  std::vector<bool> was_near_;        // by node
  std::vector<AnchoredPoint> failures_;
  size_t refreshes_ = 0;
};

}  // namespace cenote
