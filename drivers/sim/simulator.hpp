#pragma once

#include "cenote/drivers/sim/range_sensor.hpp"

namespace cenote {

enum class Drift { none, typical, severe };

struct SimulatorConfig {
  Vehicle vehicle;
  SensorConfig sensor;
  Drift drift = Drift::typical;
  uint64_t seed = 0;
};

/// A robot in a world. Only `sense` is meant for the robot's own software; the rest is the truth.
class Simulator {
 public:
  /// Throws `InputError` if the vehicle does not fit at `start`.
  Simulator(const World& world, const SimulatorConfig& config, const Pose& start);

  Frame sense() const;
  /// Moves on by one sensor period, within the vehicle's limits. Hitting something stops it dead.
  void step(const VelocityCommand& command);

  double period() const { return 1 / config_.sensor.rate; }
  double time() const { return truth_.back().time; }
  /// At every scan, and at 10 Hz or more.
  const Trajectory& truth() const { return truth_; }
  const Trajectory& odometry() const { return odometry_; }
  size_t collisions() const { return collisions_; }

  /// The least gap (m) there has been between the vehicle and the world, up to its radius.
  double least_gap() const { return least_gap_; }

 private:
  void move(const Vector3& wanted_velocity, double yaw_rate, double duration);
  double gap_along(const Vector3& from, const Vector3& to) const;
  Pose measured(const Pose& motion) const;

  const World& world_;
  SimulatorConfig config_;
  RangeSensor sensor_;
  Trajectory truth_;
  Trajectory odometry_;
  Vector3 velocity_ = Vector3::Zero();
  size_t collisions_ = 0;
  double least_gap_ = config_.vehicle.radius;
};

}  // namespace cenote
