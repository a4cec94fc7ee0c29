#pragma once

#include <deque>

#include "cenote/drivers/sim/body.hpp"
#include "cenote/drivers/sim/changing_world.hpp"
#include "cenote/drivers/sim/imu.hpp"
#include "cenote/drivers/sim/odometer.hpp"
#include "cenote/drivers/sim/range_sensor.hpp"
#include "cenote/drivers/sim/ranging.hpp"
#include "cenote/drivers/sim/tags.hpp"

namespace cenote {

/// What sets real hardware apart from the ideal. With it, scans also take their whole period, the
/// odometry's errors wander, a drone tilts to accelerate, and there is an IMU.
struct RealDynamics {
  double lag = 0.3;       ///< s by which the velocity follows its command
  double latency = 0.05;  ///< s from the end of a scan until the command that answers it acts
  BeamLosses beams = {};
};

struct SimulatorConfig {
  Vehicle vehicle;
  SensorConfig sensor;
  Drift drift = Drift::typical;
  uint64_t seed = 0;
  bool is_under_water = false;
  double fix_seconds = 0;  ///< between position fixes; 0 for none
  double fix_sigma = 1;    ///< m
  RangingConfig ranging = {};
  TagConfig tags = {};
  std::optional<RealDynamics> real = std::nullopt;
  std::optional<Box> smoke = std::nullopt;  ///< a sensor inside it gets no returns
  WorldChanges changes = {};
};

/// A robot in a world. Only `sense` is meant for the robot's own software; the rest is the truth.
class Simulator {
 public:
  /// A wheeled vehicle starts on the ground below `start`. Throws `InputError` if it does not fit.
  Simulator(const World& world, const SimulatorConfig& config, const Pose& start);

  Frame sense() const;
  /// Moves on by one sensor period, within the vehicle's limits. Hitting something stops it dead.
  void step(const VelocityCommand& command) { step(command, 0, command); }
  /// Moves on by one period, for a command that comes `delay` (s) into the period.
  void step(const VelocityCommand& until_then, double delay, const VelocityCommand& command);

  const SimulatorConfig& config() const { return config_; }
  const Pose& body_from_sensor() const { return body_from_sensor_; }
  double period() const { return 1 / config_.sensor.rate; }
  double time() const { return truth_.back().time; }
  /// The true poses, at every scan and at 10 Hz or more.
  const Trajectory& truth() const { return truth_; }
  const Trajectory& odometry() const { return odometry_; }
  /// For a wheeled vehicle, tipping and falls count too.
  size_t collisions() const { return collisions_; }
  size_t falls() const { return falls_; }

  /// The least gap (m) there has been between the vehicle and the world, up to its radius.
  double least_gap() const { return least_gap_; }

  /// The world as the last scan saw it; null if nothing in it moves.
  const ChangingWorld* changing_world() const { return changing_.get(); }

  void archive(Archive& archive);

 private:
  struct TimedCommand {
    double time = 0;  // s at which it acts
    VelocityCommand velocity;
    Pose attitude = Pose::Identity();  // of the body then
  };

  /// Into which a period is split, so that the truth is known at 10 Hz or more.
  int parts() const;
  Pose moved_for(double duration);
  std::vector<SweepSlice> sweep() const;
  void set_world_for_scan();

  std::unique_ptr<ChangingWorld> changing_;
  const World& world_;
  SimulatorConfig config_;
  RangeSensor sensor_;
  Pose body_from_sensor_;
  std::unique_ptr<Body> body_;
  Trajectory truth_;
  Trajectory odometry_;
  Odometer odometer_;
  SimulatedImu imu_;
  TimedCommand active_;
  std::deque<TimedCommand> waiting_;
  // Over the last period, with real dynamics.
  std::vector<Pose> swept_poses_;
  std::vector<ImuSample> imu_samples_;
  bool velocity_was_lost_ = false;  // at any time in the last step
  size_t collisions_ = 0;
  size_t falls_ = 0;
  double least_gap_ = config_.vehicle.radius;
};

}  // namespace cenote
