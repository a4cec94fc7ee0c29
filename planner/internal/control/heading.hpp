#pragma once

#include <optional>

namespace cenote {

/// Which way a vehicle that is free to turn should point its sensor.
struct Heading {
  std::optional<double> yaw = std::nullopt;   ///< if not given, the way it is going
  std::optional<double> rate = std::nullopt;  ///< rad/s; it keeps turning, in place of a `yaw`
  double sensor_yaw = 0;                      ///< rad from the body's x axis to the sensor's
  std::optional<double> seen_ahead =
      std::nullopt;  ///< m that it may fly before it must have looked
};

}  // namespace cenote
