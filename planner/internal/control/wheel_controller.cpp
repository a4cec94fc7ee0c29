#include "cenote/planner/internal/control/wheel_controller.hpp"

#include <algorithm>
#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/control/config.hpp"

namespace cenote {

WheelController::WheelController(const Vehicle& vehicle, const Pose& start)
    : vehicle_(vehicle),
      estimator_({vehicle.max_speed, vehicle.max_speed, vehicle.max_speed, vehicle.max_yaw_rate}),
      world_from_body_(start) {}

void WheelController::observe(const MotionEstimate& estimate) {
  world_from_body_ = estimate.world_from_body;
  const double turn = wrapped(yaw_of(world_from_body_) - yaw_of(estimate.previous()));
  estimator_.observe({estimate.step.translation().x(), 0, 0, turn}, estimate.seconds);
}

void WheelController::note_stop() {
  estimator_.note_stop();
  wanted_.setZero();
}

Pose WheelController::predicted_pose(double period) const {
  const AxesState state = estimator_.predicted();
  const Axes shift =
      state.shift + (estimator_.total_delay(period) - estimator_.response().delay) * state.velocity;
  const Vector3 ahead =
      Eigen::AngleAxisd(shift[kYawAxis] / 2, Vector3::UnitZ()) * world_from_body_.linear().col(0);
  return level_pose(world_from_body_.translation() + shift[0] * ahead,
                    yaw_of(world_from_body_) + shift[kYawAxis]);
}

double WheelController::predicted_speed() const {
  return estimator_.predicted().committed_velocity(estimator_.response())[0];
}

double WheelController::top_speed() const {
  return vehicle_.max_speed *
         std::lerp(kWheelController.share_while_unknown, 1.0, estimator_.confidence());
}

double WheelController::braking() const { return 0.7 * vehicle_.max_acceleration; }

double WheelController::stopping_distance(double speed) const {
  return std::max(square(speed) / (2 * braking()), std::abs(speed) * estimator_.response().lag[0]);
}

double WheelController::speed_to_stop_within(double distance, double period) const {
  const double held = braking() * period;  // A speed is held for a whole period.
  return std::min(
      std::sqrt(square(held) + 2 * braking() * distance) - held,
      distance / (kWheelController.coasting_share * estimator_.response().lag[0] + period));
}

Axes WheelController::command_for(const Axes& wanted, double period) {
  const Axes before = std::exchange(wanted_, wanted);
  const Axes error = before - estimator_.predicted().committed_velocity(estimator_.response());
  const Axes gain = period / (period + 0.3 * estimator_.total_delay(period));
  const Axes command = estimator_.command_for(wanted - before + gain * error, period);
  const Axes top(vehicle_.max_speed, 1, 1, vehicle_.max_yaw_rate);
  return (wanted == 0 && error.abs() < kWheelController.resting_share * top && before == 0)
      .select(0, command);
}

VelocityCommand WheelController::sent(const Axes& command) {
  const double speed = std::clamp(command[0], -vehicle_.max_speed, vehicle_.max_speed);
  const double yaw_rate =
      std::clamp(command[kYawAxis], -vehicle_.max_yaw_rate, vehicle_.max_yaw_rate);
  estimator_.note_command({speed, 0, 0, yaw_rate});
  return {Vector3(speed, 0, 0), yaw_rate};
}

VelocityCommand WheelController::command(double speed, double yaw_rate, double period) {
  return sent(command_for({speed, 0, 0, yaw_rate}, period));
}

VelocityCommand WheelController::turn(double yaw_rate, double period) {
  Axes command = command_for(Axes::Zero(), period);
  command[kYawAxis] = yaw_rate;
  wanted_[kYawAxis] = estimator_.predicted().velocity[kYawAxis];
  return sent(command);
}

void WheelController::archive(Archive& archive) { archive(estimator_, world_from_body_, wanted_); }

}  // namespace cenote
