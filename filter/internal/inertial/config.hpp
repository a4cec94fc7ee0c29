#pragma once

#include <cstddef>

namespace cenote {

// The IMU. Each noise is a density for one second, and generous for a MEMS part.

struct AttitudeConfig {
  double gyro_noise = 1e-3;           ///< rad
  double gyro_scale_noise = 5e-3;     ///< share of the rate
  double bias_walk = 5e-5;            ///< rad/s
  double gravity_noise = 0.03;        ///< rad; mostly the vehicle's own small accelerations
  double resting_noise = 1e-3;        ///< rad/s, of the rate at rest
  double largest_bias = 0.02;         ///< rad/s
  double longest_gap = 0.5;           ///< s between samples that can be integrated across
  double first_seconds = 0.2;         ///< averaged for the first tilt
  double accelerating_share = 0.05;   ///< of gravity; a reading farther off says nothing of tilt
  double rate_jitter = 0.02;          ///< rad/s within which readings are steady
  double acceleration_jitter = 0.02;  ///< of gravity, likewise
  double steady_seconds = 1;          ///< after which the body may be at rest
};
inline constexpr AttitudeConfig kAttitude;

}  // namespace cenote
