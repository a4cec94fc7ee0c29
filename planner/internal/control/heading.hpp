#pragma once

#include <optional>

namespace cenote {

/// Which way a vehicle that is free to turn should point its sensor.
struct Heading {
  std::optional<double> yaw = std::nullopt;   ///< if not given, the way it is going
  std::optional<double> rate = std::nullopt;  ///< rad/s; it keeps turning, in place of a `yaw`
  double sensor_yaw = 0;                      ///< rad from the body's x axis to the sensor's
  /// m within which it must be able to stop, for want of a look or for another robot.
  std::optional<double> room_ahead = std::nullopt;
  std::optional<double> top_speed = std::nullopt;  ///< m/s, where it must go slower than it can
};

}  // namespace cenote
