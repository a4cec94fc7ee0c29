#pragma once

#include <cstddef>

namespace cenote {

// Tracking and recovery.

struct TrackerConfig {
  double recent_views = 20;  ///< that seed a new segment's map
  /// In a sonar's segment; this only bounds the paths that the particles remember.
  size_t sonar_scans = 40;
  /// That a lagged solve is given, which take about as long to track as a large graph to solve.
  size_t views_for_a_solve = 32;
  size_t versions = 10;  ///< drawn from the particles, and kept with a segment
};
inline constexpr TrackerConfig kTracker;

struct RecoveryConfig {
  double fading = 0.9;            ///< for each scan, of the sum of a camera's corrections
  double most_voxels = 2.5;       ///< that this sum may reach
  double most_sigmas = 8;         ///< of a step, if that is more
  double suspect_share = 0.7;     ///< of the usual fit, below which a scan is checked
  size_t fewest_hits = 30;        ///< in a scan that can be judged
  double clearly_better = 0.15;   ///< in overlap score, for another place to win
  double little_agreement = 0.3;  ///< under which a scan after a sharp turn is searched for widely
};
inline constexpr RecoveryConfig kRecovery;

}  // namespace cenote
