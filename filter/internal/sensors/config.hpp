#pragma once

#include <cstddef>

namespace cenote {

// Sparse scans, rough ground, the storage of scans, and the sonar's model.

struct SparseScansConfig {
  double hits_in_a_view = 60;  ///< a scan with fewer cannot be matched alone
  double fewest_hits = 3;      ///< fewer fix no pose, and leave the robot to its odometry
  double least_share = 0.1;    ///< of a view, which bounds the count of keyframes
};
inline constexpr SparseScansConfig kSparseScans;

struct RoughGroundConfig {
  /// A planar robot that has once tilted this far has its scans levelled from then on. An IMU on a
  /// level floor errs by less.
  double telling_degrees = 4;
  double plane_slope = 0.01;   ///< within which all of a 2D laser's beams lie
  double least_height = 0.15;  ///< m above the ground, for a laser whose mount does not say
  double height_share = 0.6;   ///< of its height by which a beam may sink, since tilts are unsure
  double headroom = 1.2;       ///< m by which a beam may rise
};
inline constexpr RoughGroundConfig kRoughGround;

struct ScanStorageConfig {
  size_t most_bytes =
      size_t{256} << 20;        ///< of scans in memory, beyond which the oldest go to disk
  size_t limit_over_share = 8;  ///< a memory limit, over the part of it that scans may take
};
inline constexpr ScanStorageConfig kScanStorage;

struct SonarConfig {
  size_t most_beams = 64;             ///< cast for each particle
  double outlier = 0.05;              ///< likelihood of a wrong range, beside 1 for a perfect one
  double neutral = 0.5;               ///< likelihood of a beam that meets nothing
  double level_slope = 0.25;          ///< rad; noise tilts a plane of flat ground by this much
  double inlier_sigmas = 2.5;         ///< within which a range is explained
  double fix_degrees_of_freedom = 6;  ///< of Student's t, since a position fix may be an outlier
  size_t recent_beams = 400;          ///< that a range is compared with
  size_t neighbours = 7;              ///< the nearest in direction, with the beam itself
  float slack = 1.4F;                 ///< factor by which it may differ from them
};
inline constexpr SonarConfig kSonar;

}  // namespace cenote
