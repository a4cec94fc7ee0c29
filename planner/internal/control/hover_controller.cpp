#include "cenote/planner/internal/control/hover_controller.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/control/config.hpp"

namespace cenote {
namespace {

Vector3 linear_part(const Axes& axes) { return axes.head<3>().matrix(); }

// Falling behind on a path is harmless and leaving it is not, so the part across it is kept.
Vector3 limited_across(const Vector3& direction, const Vector3& velocity, double top_speed) {
  if (velocity.norm() <= top_speed) return velocity;
  const double along = direction.dot(velocity);
  const Vector3 across = velocity - along * direction;
  if (along <= 0 || across.norm() >= top_speed) return velocity.normalized() * top_speed;
  return across + direction * std::sqrt(square(top_speed) - across.squaredNorm());
}

}  // namespace

HoverController::HoverController(const Vehicle& vehicle, const Pose& start)
    : vehicle_(vehicle),
      estimator_({vehicle.max_speed, vehicle.max_speed, vehicle.max_speed, vehicle.max_yaw_rate}),
      world_from_body_(start) {}

void HoverController::observe(const MotionEstimate& estimate) {
  const Pose previous = estimate.previous();
  world_from_body_ = estimate.world_from_body;
  Axes shift;
  shift << (world_from_body_.translation() - previous.translation()).array(),
      wrapped(yaw_of(world_from_body_) - yaw_of(previous));
  estimator_.observe(shift, estimate.seconds);

  const Eigen::Vector2d acceleration = estimator_.present().acceleration.head<2>();
  const Eigen::Vector2d tilt = world_from_body_.linear().col(2).head<2>();
  tilt_times_acceleration_ =
      kHoverController.tilt_memory * tilt_times_acceleration_ + tilt.dot(acceleration);
  squared_acceleration_ =
      kHoverController.tilt_memory * squared_acceleration_ + acceleration.squaredNorm();
}

void HoverController::note_stop() {
  estimator_.note_stop();
  setpoint_acceleration_.setZero();
}

Vector3 HoverController::predicted_position(double period) const {
  const Response& response = estimator_.response();
  const AxesState state = estimator_.predicted();
  // All axes are carried on to the same moment, which is that of x and y.
  const Axes rest_of_delay = estimator_.total_delay(period)[0] - response.delay - response.rise;
  const Axes shift = state.shift + response.rise * state.velocity +
                     rest_of_delay * state.committed_velocity(response);
  return world_from_body_.translation() + linear_part(shift) +
         square(response.rise[0]) / 2 * setpoint_acceleration_;
}

std::pair<Vector3, Vector3> HoverController::stopping_segment() const {
  const Response& response = estimator_.response();
  const AxesState state = estimator_.predicted();
  const Vector3 start = world_from_body_.translation() + linear_part(state.shift);
  return {start, start + linear_part(response.lag * state.committed_velocity(response))};
}

VelocityCommand HoverController::command(const Setpoint& setpoint, double period) {
  const Response& response = estimator_.response();
  const double delay = estimator_.total_delay(period)[0];
  // A long prediction is a less certain one, so its errors are corrected more gently.
  const double position_gain =
      std::min(kHoverController.correction_rate, 1 / period) / (1 + 1.5 * delay);
  const double velocity_gain = period / (period + 0.3 * delay);

  const Vector3 error = setpoint.velocity -
                        linear_part(estimator_.predicted().committed_velocity(response)) +
                        position_gain * (setpoint.position - predicted_position(period));
  const Vector3 planned_change = setpoint.next_velocity - setpoint.velocity;
  Vector3 change = planned_change + velocity_gain * error;
  change = change.normalized() * std::min(change.norm(), vehicle_.max_acceleration * period);

  const Axes wanted = estimator_.command_for({change.x(), change.y(), change.z(), 0}, period);
  const Vector3 velocity =
      limited_across(setpoint.next_velocity.normalized(), linear_part(wanted), vehicle_.max_speed);
  const double yaw_rate = std::clamp(setpoint.yaw_rate.value_or(estimator_.yaw_rate_for(
                                         setpoint.yaw - yaw_of(world_from_body_), period)),
                                     -vehicle_.max_yaw_rate, vehicle_.max_yaw_rate);
  estimator_.note_command({velocity.x(), velocity.y(), velocity.z(), yaw_rate});
  setpoint_acceleration_ +=
      (planned_change / period - setpoint_acceleration_) * period / (period + response.rise[0]);
  return {predicted_attitude().transpose() * velocity, yaw_rate};
}

Eigen::Matrix3d HoverController::predicted_attitude() const {
  constexpr double kGravity = 9.81;  // m/s²
  const double tilt_for_acceleration =
      std::clamp(tilt_times_acceleration_ / (squared_acceleration_ + 1), 0.0, 1 / kGravity);
  const AxesState predicted = estimator_.predicted();
  const Vector3 lean = tilt_for_acceleration *
                       linear_part(predicted.acceleration - estimator_.present().acceleration);
  const Vector3 up = world_from_body_.linear().col(2) + Vector3(lean.x(), lean.y(), 0);
  return tilted_pose(Vector3::Zero(), yaw_of(world_from_body_) + predicted.shift[kYawAxis], up)
      .linear();
}

void HoverController::archive(Archive& archive) {
  archive(estimator_, world_from_body_, setpoint_acceleration_, tilt_times_acceleration_,
          squared_acceleration_);
}

}  // namespace cenote
