#pragma once

#include <cstddef>

namespace cenote {

// Tracking by ranges, sightings, fixes and images. Noises are nominal ones, which the graph scales
// to what it finds. Errors of calibration are standard deviations at the start.

struct ReadingFilterConfig {
  double period = 0.095;     ///< s between nodes, at least
  double lost_share = 0.55;  ///< of readings that do not fit, from which the filter has gone astray
  double floor_sigma = 0.5;  ///< m from z = 0
  size_t ranges_between_placings = 4;  ///< tries to place an anchor
};
inline constexpr ReadingFilterConfig kReadingFilter;

struct WheelNoiseConfig {
  double shift_per_metre = 0.03;    ///< m over one metre
  double shift_per_second = 0.003;  ///< m over one second
  double turn_per_metre = 0.01;     ///< rad over one metre
  double turn_per_radian = 0.05;    ///< rad over one radian
  double turn_per_second = 0.003;   ///< rad over one second
  double lost_scale = 10;           ///< of those, while the filter has gone astray
  double least_scale = 0.05;        ///< of those
  double scale = 0.05;
  double turn_scale = 0.05;
  double drift_per_metre = 0.01;    ///< rad
  double drift_per_second = 0.005;  ///< rad
  double mount = 0.02;              ///< rad
  double lag = 0.1;                 ///< s
};
inline constexpr WheelNoiseConfig kWheelNoise;

struct ImuMotionConfig {
  double first_scale =
      0.3;  ///< of the noise in the readings, much of which is vibration that cancels
  double least_scale = 0.1;
  double gyro_bias = 0.03;                ///< rad/s
  double accelerometer_bias = 0.2;        ///< m/s²
  double gyro_bias_walk = 1e-4;           ///< rad/s over one second
  double accelerometer_bias_walk = 5e-3;  ///< m/s² over one second
  double bias_seconds = 2;                ///< for which the bias is taken to be constant
  double first_tilt = 0.05;               ///< rad
  double first_speed = 1;                 ///< m/s
  double unmeasured_speed = 1.5;          ///< m/s of change over one second, with no IMU
  double unmeasured_turn = 0.3;           ///< rad, likewise
  double lost_speed = 1;         ///< m/s of error over one second, while the filter has gone astray
  double lost_turn = 0.05;       ///< rad, likewise
  double resting_spread = 0.05;  ///< m/s² among readings; a moving vehicle shakes more
  double resting_rate = 0.02;    ///< rad/s
  double resting_seconds = 0.5;
  double resting_speed = 0.01;  ///< m/s, the sigma at rest
};
inline constexpr ImuMotionConfig kImuMotion;

struct LandmarkMapConfig {
  double scale = 0.015;
  double range_bias = 0.05;    ///< m
  double bearing_bias = 0.02;  ///< rad
  double first_noise = 2;      ///< in stated sigmas
  double least_noise = 0.3;
  /// For each m², of sightings that are new landmarks or clutter.
  double new_density = 0.002;
  double gate = 16;     ///< chi-square within which a sighting may be of a landmark
  double too_near = 8;  ///< stated sigmas from a landmark, within which a sighting starts no other
  size_t candidates = 4;  ///< landmarks for each sighting
  size_t beam = 24;       ///< partial pairings that are followed
  double rival_lead = 4;  ///< nats within which a second pairing is a rival
  /// Variance of a prediction over that of a sighting, from which a wrong pairing would do harm.
  double harmful_variance = 9;
  size_t confirming_sightings = 4;
  double unconfirmed_seconds = 2;  ///< after which a landmark that is not confirmed is dropped
  size_t most_unnamed = 500;       ///< in the filter, whose time grows with their square
};
inline constexpr LandmarkMapConfig kLandmarkMap;

struct FeatureMapConfig {
  size_t most = 40;
  double pixel_sigma = 1;
  size_t most_views =
      16;  ///< of a feature, after which it starts afresh, since trackers slide off their corners
  size_t fewest_views = 3;           ///< of a track that ends sooner
  double usual_inverse_depth = 0.3;  ///< 1/m, for a feature that shows no parallax
  double inverse_depth_sigma = 1;    ///< 1/m
  double jump_sigmas = 4;            ///< beyond which a track has jumped to another corner
  double resting_pixels = 0.7;       ///< that the median feature moves over `resting_seconds`
  double resting_seconds = 0.3;
};
inline constexpr FeatureMapConfig kFeatureMap;

struct StartSearchConfig {
  int headings = 6;
  double shift_sigma = 1;             ///< m, of a start that the first readings give
  double odometry_shift_sigma = 0.3;  ///< m, of the odometry's own start in a survey's frame
  double odometry_yaw_sigma = 0.1;    ///< rad, likewise
  double lead = 10;                   ///< nats by which one heading must beat the others
  double first_seconds = 3;           ///< of readings that place the start
  size_t fewest_readings = 12;        ///< likewise
  double tilt_seconds = 0.3;          ///< of an IMU's first readings, which give the tilt
  double longest = 200;               ///< s of readings after which the best heading stands
};
inline constexpr StartSearchConfig kStartSearch;

}  // namespace cenote
