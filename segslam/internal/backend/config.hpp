#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

// The factors and the solving of the pose graph.

struct PoseGraphConfig {
  /// The chi-square at which a closure's pull on the graph stops growing.
  double closure_tolerance = 10;
  double lost_voxels = 40;  ///< sigma of the guess across a loss of tracking
  /// Share of a keyframe's points on old surfaces, for it to repeat a view.
  double retrace_agreement = 0.8;
  double segment_slack = 3;  ///< variance of a keyframe in its segment, in those of a step
  double joint_share = 0.1;  ///< of a segment's drift, which is overstated to keep searches wide
  double gravity_sigma = radians(1);           ///< rad, of the attitude filter's tilt
  double least_gravity_sigma = radians(0.05);  ///< rad, of the inertial filter's
  /// Voxels by which a closure must disagree for the graph to be solved at once.
  double error_worth_solving = 2;
  int thorough_iterations = 50;
  size_t most_unsolved = 8;  ///< segments with closures after which it is solved anyway
  double landmark_turn_sigma = radians(4);  ///< rad, of two islands that landmarks join
  double sigmas_worth_solving = 3;          ///< by which a segment's ranges or fixes must disagree
  double first_tilt_sigma = radians(5);     ///< rad, of a start that no IMU has levelled
  double much_better_fit =
      0.7;  ///< of the fixes' median gap, for the earth's frame to start afresh
  size_t segments_for_aerial = 3;   ///< the latest, which are matched to an aerial image together
  size_t segments_never_paged = 3;  ///< the latest, whose scans tracking still reads
};
inline constexpr PoseGraphConfig kPoseGraph;

struct ReadingLogConfig {
  /// One reading of each name is kept in this time, since close ones share their errors.
  double slot_seconds = 0.5;
  double same_time = 1e-3;  ///< s within which a reading is at a scan
  /// s of sightings that are averaged, over which tracking hardly drifts.
  double longest_visit = 3;
};
inline constexpr ReadingLogConfig kReadingLog;

}  // namespace cenote
