#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

/// How much of a log the checks read.
struct SamplingConfig {
  size_t anchors = 12;         ///< scans spread over the whole log
  size_t most_points = 5000;   ///< kept of each
  size_t fewest_points = 100;  ///< with which a scan can be matched
  size_t matched_points = 250;
  double voxels_in_a_range = 30;  ///< of the median range, for matching
};
inline constexpr SamplingConfig kSampling;

/// From each anchor, later scans are matched to it until the sensor has moved or turned this far.
struct ClipConfig {
  double shift_voxels = 8;
  double turn = radians(30);
  size_t most_scans = 90;
  double growth = 3;       ///< most by which the count of scans grows from one match to the next
  double sure_fit = 0.8;   ///< of the anchor's fit to itself; no other start need be tried
  double least_fit = 0.5;  ///< likewise, below which a match has failed
  double clearly_better = 0.1;  ///< fit, by which another start has to beat the odometry
  size_t enough = 4;            ///< clips that move, for a log that raises no doubt
  size_t enough_turning = 2;    ///< of those
  double least_turn = radians(6);
};
inline constexpr ClipConfig kClip;

/// A misfit is the gap between two accounts of a motion, over the size of that motion.
struct MisfitConfig {
  double floor_voxels = 1;        ///< added to the size, since small motions tell little
  double doubtful = 0.25;         ///< from which other readings of the log are tried
  double contradictory = 0.7;     ///< in most clips, it is reported even if nothing explains it
  double most = 2;                ///< that one clip counts for
  double explained = 0.35;        ///< share of the misfit that a better reading may leave
  double for_each_change = 0.02;  ///< so that the simplest of equally good readings is taken
};
inline constexpr MisfitConfig kMisfit;

/// Which way is up. A balance of votes runs from -1 to 1.
struct UprightConfig {
  double same_way = 0.75;      ///< cosine of the angle within which two directions agree
  double likely = 0.15;        ///< sum of both balances, to choose between two faults
  double sure_surfaces = 0.2;  ///< balance of level surfaces, to find a fault with no other sign
  double sure_edges = 0.5;     ///< and that of edges
  double least_tilt = radians(10);  ///< of a mount; a garage's ramp is less steep
};
inline constexpr UprightConfig kUpright;

/// Scans that give no times for their points.
struct SweepCheckConfig {
  size_t pairs = 5;
  size_t scans_apart = 2;
  double least_skew = radians(0.5);  ///< by which the turns during a pair's sweeps must differ
  double longest_period = 0.3;       ///< s; a slower log has left scans out
  double clearly_better = 0.75;      ///< share of the residuals' cost that de-skewing may leave
};
inline constexpr SweepCheckConfig kSweep;

/// Returns from the robot or its operator.
struct OwnBodyConfig {
  double reach = 2;             ///< m from the sensor
  double camera_reach = 0.7;    ///< m; a camera looks away from its operator
  double least_shift = 0.5;     ///< m, by which a clip must move to tell
  double same_place = 0.2;      ///< m on the body, for an operator who sways
  double margin = 0.12;         ///< m around the points that were found
  double least_share = 0.5;     ///< of the clips, in which a part must be found
  double notable_share = 0.01;  ///< of the points, from which dropping them gets a warning
  size_t fewest_points = 3;     ///< in each of those
};
inline constexpr OwnBodyConfig kOwnBody;

}  // namespace cenote
