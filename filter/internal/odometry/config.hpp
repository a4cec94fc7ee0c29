#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

// The motion models.

struct MotionModelConfig {
  double slip_sigmas = 4;    ///< a larger correction is a slip, and says little of what is usual
  double noise_rate = 0.03;  ///< for each step, at which the odometry's noise is learnt
  double most_excess = 20;   ///< times the configured noise, that may be learnt
  /// The same from a camera, whose matches stray the more, the less the odometry holds them.
  double most_camera_excess = 2;
  double scale_sigma = 0.02;                 ///< of the bias at most, before any is learnt
  double heading_sigma = 0.005;              ///< rad/m, likewise
  double gyro_prior = square(radians(0.1));  ///< rad², so that a few agreeing steps prove little
  /// Of the configured turn noise, since odometry may be made from that very gyro.
  double least_share = 0.2;
  double gyro_margin = 2;      ///< for a bias, which adds up as noise does not
  double gyro_memory = 0.99;   ///< for each step, of the differences from the gyro
  double bias_memory = 0.999;  ///< for each step, of what is known of the bias
  /// The same for a heading that follows a gyro, whose bias wanders within a minute.
  double gyro_bias_memory = 0.99;
  /// Share of the variance that a scan must remove; with less, a matcher that clings to the last
  /// view is taken for a scale error.
  double least_seen = 0.5;
  /// The scale error that is left after learning, as a share of the noise for each metre.
  double bias_share = 0.4;
  double slippery_slope = 0.1;  ///< rad, beyond which a planar robot's noise grows with the slope
};
inline constexpr MotionModelConfig kMotionModel;

struct CalibrationConfig {
  double scale_sigma = 0.04;  ///< of the error for each metre and each radian, before any is learnt
  double delay_sigma = 0.3;   ///< scans, likewise, for each of the earlier steps
  double wander = 2e-4;       ///< share of those variances that each keyframe adds again
  double jitter_share = 0.1;  ///< of a change of speed, which counts as noise
  double prior_keyframes = 5;  ///< that the configured noise counts for
  double noise_memory = 0.99;  ///< for each keyframe
  double least_noise_excess = 0.1;
};
inline constexpr CalibrationConfig kCalibration;

struct DeadReckoningConfig {
  double course_change = 0.3;  ///< in a step with no velocity: of a voxel, and of the last step
  /// Of the rest noise, since noise that no match takes back moves the first map.
  double rest_share = 0.2;
  double prior_voxels = 60;        ///< of travel that the bias of zero counts for
  double memory_voxels = 1000;     ///< of travel over which the bias is averaged
  double stray_share = 0.03;       ///< of the particles, since not every dropout is reported
  double stray_sigmas = 8;         ///< by which those stray
  double bias_lasts = 40;          ///< m of travel over which the odometry's bias holds
  double outlier_chi_square = 14;  ///< beyond which a position fix pulls less
};
inline constexpr DeadReckoningConfig kDeadReckoning;

}  // namespace cenote
