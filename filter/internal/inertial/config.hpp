#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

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

/// An IMU's noise is measured from its readings. These bound it, and stand in where they fail.
struct ImuNoiseConfig {
  double least_gyro = 2e-4;                ///< rad
  double least_accelerometer = 3e-3;       ///< m/s
  double gyro_scale = 1e-3;                ///< share of the rate, for errors of scale and alignment
  double memory = 0.5;                     ///< s over which the noise is measured
  double gap_periods = 4;                  ///< between two readings, from which they have a gap
  double shortest_gap = 0.025;             ///< s; drivers stamp readings in bursts
  double longest_gap = 0.25;               ///< s that can be integrated across
  double gap_turn_rate = 5;                ///< rad/s of error for each second of a gap
  double gap_acceleration = 20;            ///< m/s², likewise
  double least_clipped_rate = 2;           ///< rad/s, of any gyro's range
  double least_clipped_acceleration = 15;  ///< m/s², likewise
  double clipped_seconds = 0.05;           ///< s for which a saturated reading stays as wrong
  double kept_seconds = 2.5;
};
inline constexpr ImuNoiseConfig kImuNoise;

/// Standard deviations at the start, and random walks for one second.
struct InertialConfig {
  double gravity = 9.81;             ///< m/s²; the accelerometer's bias takes up the rest
  double velocity = 10;              ///< m/s
  double gyro_bias = 0.01;           ///< rad/s
  double accelerometer_bias = 0.1;   ///< m/s²
  double steady_tilt = radians(1);   ///< rad, on top of what the readings' spread suggests
  double time_offset = 0.02;         ///< s
  double mount_turn = radians(1.5);  ///< rad
  double mount_shift = 0.05;         ///< m
  /// Share of those three, until the map holds enough scans to tell them from a wrong match.
  double first_calibration_share = 0.1;
  size_t scans_before_calibration = 8;
  double odometry_scale = 0.03;
  double gyro_bias_walk = 3e-5;           ///< rad/s
  double accelerometer_bias_walk = 1e-3;  ///< m/s²
  double tilt_walk = radians(0.01);       ///< rad, as the map drifts from the vertical
  double odometry_scale_walk = 1e-3;
  double recovered_velocity = 1;  ///< m/s, when it is taken from two scans
  double slip_chi_square = 12;    ///< beyond which the odometry pulls less
  /// A map is drawn where the body was believed to be. So an error beyond this is the map's too.
  double most_voxels_from_map = 0.2;
};
inline constexpr InertialConfig kInertial;

}  // namespace cenote
