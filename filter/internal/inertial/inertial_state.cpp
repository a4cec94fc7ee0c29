#include "cenote/filter/internal/inertial/inertial_state.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

void InertialState::integrate(const ImuInterval& interval) {
  const double seconds = interval.seconds;
  const Eigen::Matrix3d half_turn = rotation_by((interval.turn_rate - gyro_bias) * seconds / 2);
  const Eigen::Matrix3d halfway = map_from_imu.linear() * half_turn;
  const Vector3 speeding =
      (halfway * (interval.acceleration - accelerometer_bias) + gravity) * seconds;
  map_from_imu.translation() += (velocity + speeding / 2) * seconds;
  map_from_imu.linear() = halfway * half_turn;
  velocity += speeding;
  time += seconds;
}

void InertialState::integrate_to(double later_or_earlier, const ImuHistory& imu) {
  for (const ImuInterval& interval : imu.between(time, later_or_earlier)) integrate(interval);
  time = later_or_earlier;
}

InertialState InertialState::moved_by(const Pose& other_from_map) const {
  InertialState moved = *this;
  moved.map_from_imu = other_from_map * map_from_imu;
  moved.velocity = other_from_map.linear() * velocity;
  moved.gravity = other_from_map.linear() * gravity;
  return moved;
}

}  // namespace cenote
