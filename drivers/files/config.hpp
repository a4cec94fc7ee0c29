#pragma once

#include <cstddef>

namespace cenote {

/// Stamps that are farther (s) from their times of logging than this are of different clocks.
constexpr double kLongestLoggingDelay = 5;

/// What counts as a jump in odometry. Sizes are metres plus radians.
struct JumpConfig {
  double least_size = 0.2;     ///< smaller errors are left to scan matching
  double usual_steps = 3;      ///< by which a jump exceeds that, and the recent speed
  double least_speed = 5;      ///< per second, beyond those
  double near_zero = 0.05;     ///< within which, and a step, a restarted source begins
  double longest_glitch = 10;  ///< s or poses, after which a jump back is a jump of its own
  double longest_guess = 1;    ///< s of a gap that the last velocity is carried across
  size_t fewest_poses = 3;     ///< that tell the velocity
  size_t poses_kept = 20;      ///< that tell the usual step
  size_t most_warnings = 5;
};
inline constexpr JumpConfig kJump;

}  // namespace cenote
