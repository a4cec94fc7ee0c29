#pragma once

#include <span>

#include "cenote/core/frame.hpp"
#include "cenote/filter/filter_config.hpp"

namespace cenote {

enum class Method {
  segslam,
  rbpf,         ///< one particle filter with no segments or loop closure, for comparison
  known_poses,  ///< trusts the odometry and only maps
};

enum class Segmentation {
  motion_error,  ///< cuts when the odometry's modelled drift passes a threshold
  predictive,    ///< also cuts where the map stops explaining the scans ahead
};

enum class Weighing {
  matching,  ///< for dense scans: each particle is refined against its own map
  casting,   ///< for sonar: particles are drawn from the motion model, and keep one map throughout
  readings,  ///< for frames with no scans: ranges, sightings, fixes and images place the robot
};

enum class GlobalMap {
  graph,        ///< from the pose graph's solution
  min_entropy,  ///< the sharpest of several complete map samples
};

enum class Scenery {
  still,     ///< every hit is mapped, and only keyframes are kept
  changing,  ///< what moves is left out, and the scans that show a change are kept too
};

struct SlamConfig {
  uint64_t seed = 0;
  double resolution = 0;  ///< m; 0 chooses it from the scans
  double max_range = 0;   ///< m; 0 chooses it from the scans
  /// If not given: planar for flat scans, gravity for odometry that never tilts and no IMU, and
  /// otherwise free.
  std::optional<Motion> motion;
  FilterConfig filter;
  double segment_drift_voxels = 5;  ///< modelled odometry drift at which a segment ends
  double sample_range_voxels = 50;  ///< how far beams reach in map samples
  Method method = Method::segslam;
  Segmentation segmentation = Segmentation::motion_error;
  int look_ahead = 20;  ///< scans by which predictive segmentation runs behind
  bool close_loops = true;
  bool throwaway_test = false;  ///< also test each re-entry by localising a spare particle cloud
  double drift_degrees = 0.5;   ///< heading error of tracking over 100 voxels; sizes the searches
  bool lock_segments = true;    ///< stop adding to places that were mapped twice
  GlobalMap global_map = GlobalMap::graph;
  /// If not given: casting for scans whose beams have a width, or are very few.
  std::optional<Weighing> weighing = std::nullopt;
  double beam_degrees = 0;  ///< width of the beams of scans that give none
  /// If not given: changing for a `Robot` that explores. It needs the live map, so it takes longer.
  std::optional<Scenery> scenery = std::nullopt;
};

/// Fills in whatever `config` leaves to be chosen, from a few frames of the log.
SlamConfig with_defaults_from(SlamConfig config, std::span<const Frame> frames);

}  // namespace cenote
