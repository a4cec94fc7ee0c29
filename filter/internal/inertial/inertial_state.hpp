#pragma once

#include "cenote/filter/internal/inertial/imu_history.hpp"

namespace cenote {

/// The motion of an IMU, and what is known of its errors. `map` is any fixed frame.
struct InertialState {
  double time = 0;  ///< s, on the IMU's clock
  Pose map_from_imu = Pose::Identity();
  Vector3 velocity = Vector3::Zero();            ///< m/s, in the map
  Vector3 gravity = Vector3::Zero();             ///< m/s², in the map
  Vector3 gyro_bias = Vector3::Zero();           ///< rad/s
  Vector3 accelerometer_bias = Vector3::Zero();  ///< m/s²
  double time_offset = 0;  ///< s by which the IMU's clock is ahead of the scans'
  Pose imu_from_body = Pose::Identity();
  double odometry_scale = 1;  ///< its distances over the true ones

  Pose map_from_body() const { return map_from_imu * imu_from_body; }

  /// By the midpoint rule.
  void integrate(const ImuInterval& interval);
  void integrate_to(double later_or_earlier, const ImuHistory& imu);
  /// The same state in another map.
  InertialState moved_by(const Pose& other_from_map) const;
};

void transfer(Archive& archive, InertialState& state);

}  // namespace cenote
