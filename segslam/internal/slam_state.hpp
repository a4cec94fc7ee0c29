#pragma once

#include "cenote/filter/internal/readings/visual_odometry.hpp"
#include "cenote/segslam/internal/belief_entropy.hpp"
#include "cenote/segslam/internal/changes/moving_objects.hpp"
#include "cenote/segslam/internal/samples/live_map.hpp"
#include "cenote/segslam/internal/samples/map_sampler.hpp"
#include "cenote/segslam/internal/scanless_slam.hpp"
#include "cenote/segslam/slam.hpp"

namespace cenote {

/// Until the first frame settles the config, this is the state of an empty run with the defaults.
class Slam::State {
 public:
  State(const SlamConfig& given_config, std::span<const Frame> first);

  bool only_maps() const { return config.method == Method::known_poses; }
  bool has_segments() const { return !only_maps() && !scanless; }
  size_t look_ahead() const;
  bool watches_for_changes() const;
  void map_only(const Frame& frame);
  /// Takes its odometry from its images, if it has those and no other.
  void track_scan(const Frame& frame);
  void drop_moving_hits(PreparedFrame& prepared, double time);
  /// Predictive segmentation looks ahead, so the filter runs behind and dead reckoning catches up.
  void track_all_but(size_t lag);
  /// The one with the most keyframes, among the segmented map's `islands`.
  size_t largest_of(std::span<const size_t> islands) const;
  std::vector<Keyframe> in_largest_island(std::vector<Keyframe> keyframes) const;

  /// The keyframes that the global map is traced from, in the world.
  std::vector<Keyframe> global_keyframes() const;
  Matrix6 covariance() const;

  SlamConfig given;
  SlamConfig config;
  Pose world_from_body;
  FrontEnd front_end;
  Tracker tracker;
  LiveMap live;
  MovingObjects moving_objects;  ///< in the live map
  MapSampler sampler;
  VisualOdometry visual_odometry;
  std::optional<ScanlessSlam> scanless;  ///< takes the place of the parts above
  Octree plain_map;
  std::vector<PreparedFrame> waiting;

  Trajectory as_reported;
  std::vector<Sighting> latest_sightings;  ///< that came with the last frame

  std::vector<MapGrowth> plain_growth;  ///< now and then, since `plain_map` keeps no scans
};

}  // namespace cenote
