#pragma once

#include <array>

#include "cenote/drivers/files/facts.hpp"

namespace cenote {

class InertialOdometry;

/// Warns once of each kind of fault that the IMU has had, at the scan where it is first seen.
class ImuWarnings {
 public:
  void check(const InertialOdometry& odometry, size_t scan);

 private:
  std::array<bool, 3> has_warned_{};
};

/// What has been found of the IMU's clock, mount and biases. Nothing if there is no IMU.
Facts imu_facts(const InertialOdometry& odometry, bool has_odometry);

}  // namespace cenote
