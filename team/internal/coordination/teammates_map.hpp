#pragma once

#include "cenote/octree/internal/overlay.hpp"
#include "cenote/octree/internal/weighted_fusion.hpp"
#include "cenote/team/internal/coordination/member.hpp"

namespace cenote::team {

/// Teammates' submaps, drawn in a robot's own frame one at a time. When one near the robot has
/// moved, all are traced afresh, and the old map serves until the new one is whole.
class TeammatesMap {
 public:
  using Poses = std::map<SubmapId, Pose>;  ///< `own_from_submap`

  explicit TeammatesMap(double resolution)
      : shown_{WeightedFusion(resolution), {}}, open_map_(resolution), both_(resolution) {}

  /// Returns whether there is more to draw. With no robot, every submap is near.
  bool update(const Poses& wanted, const SubmapDatabase& database,
              const std::optional<Vector3>& robot, bool in_background);
  /// Draws the neighbours' unfinished submaps, which show where the finished ones know nothing.
  /// `place` gives `own_from_submap`, if there is one.
  void update_open(const Member& member,
                   const std::function<std::optional<Pose>(const SubmapId&)>& place);
  /// Does both, for a whole island in its own frame.
  bool update(const Member& member, const SubmapId& island, bool in_background);
  const Octree& map();

 private:
  struct TracedMap {
    WeightedFusion fusion;
    Poses poses;
  };

  bool is_out_of_date(const Poses& wanted, const std::optional<Vector3>& robot) const;

  TracedMap shown_;
  std::optional<TracedMap> next_;
  BackgroundTask<TracedMap>
      traced_;                     // a copy of `next_`, or else of `shown_`, with one more submap
  std::vector<Bytes> open_cells_;  // that are drawn, or being drawn
  BackgroundTask<Octree> open_traced_;
  Octree open_map_;
  Overlay both_;
};

}  // namespace cenote::team
