#pragma once

#include "cenote/tests/support/scenes.hpp"

namespace cenote {

using Route = std::function<Pose(double time)>;

/// What a perfect IMU on that route reads.
ImuSample reading_along(const Route& route, double time);

/// A spinning lidar at 10 Hz and an IMU at 200 Hz, which are carried along a route together.
class CarriedLidar {
 public:
  static constexpr double kPeriod = 0.1;  // s

  CarriedLidar(const Mesh& world, Route route);

  /// Its hits are as they were measured, from the frame's time on.
  Frame frame(size_t index) const;
  /// The worst error (m) of a trajectory of its frames, once their first poses are laid together.
  double worst_error(const Trajectory& estimate) const;

  Route route;
  Pose body_from_imu = Pose::Identity();
  double time_offset = 0;  ///< s by which the IMU's stamps are ahead
  Vector3 gyro_bias{0.004, -0.003, 0.005};
  Vector3 accelerometer_bias{0.05, -0.04, 0.03};
  double range = 12;  ///< m

 private:
  std::unique_ptr<World> world_;
};

/// From rest at time zero, at 1.5 m/s round `RoomTour::room`, shaken by up to `shake` rad/s.
Route shaken_tour(double shake);

}  // namespace cenote
