#include "cenote/planner/internal/control/hover_follower.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/control/config.hpp"
#include "cenote/planner/internal/space/free_space.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

// A command may not exceed the top speed, which limits how hard a vehicle that lags can brake.
double HoverFollower::acceleration() const {
  return kHoverFollower.acceleration_share *
         std::lerp(kHoverFollower.cautious_share, 1.0, confidence_) *
         std::min(vehicle_.max_acceleration, vehicle_.max_speed / (lag() + 1e-6));
}

double HoverFollower::top_speed(const FreeSpace* space) const {
  const double settling = square(speed_) / (2 * acceleration()) + speed_ * lag() + vehicle_.radius;
  if (space != nullptr && space->is_tight(head_of(path_, settling)))
    return kHoverFollower.slowest_share * vehicle_.max_speed;
  const double spare =
      space != nullptr ? std::max(space->room_at(committed().back()) - space->clearance(), 0.0) : 0;
  const double by_tracking =
      kHoverFollower.tolerated_error * (vehicle_.radius + spare) / (recent_error_ + 1e-6);
  return kHoverFollower.speed_share * vehicle_.max_speed *
         std::clamp(by_tracking, kHoverFollower.slowest_share,
                    std::lerp(kHoverFollower.cautious_share, 1.0, confidence_));
}

Path HoverFollower::committed() const {
  return head_of(path_, square(speed_) / (2 * acceleration()));
}

void HoverFollower::follow(const Path& path) {
  path_ = {path.front()};
  for (const Vector3& point : path) {
    if ((point - path_.back()).norm() > kHoverFollower.shortest_leg) path_.push_back(point);
  }
}

void HoverFollower::move(const Pose& new_from_old) {
  for (Vector3& point : path_) point = new_from_old * point;
  velocity_ = new_from_old.linear() * velocity_;
}

void HoverFollower::halt() {
  path_ = {controller_.stopping_segment().second};
  speed_ = 0;
  velocity_.setZero();
}

double HoverFollower::corner_speed(size_t corner, const FreeSpace* space) const {
  const Vector3 in = (path_[corner] - path_[corner - 1]).normalized();
  const Vector3 out = path_[corner + 1] - path_[corner];
  const double bend = std::max((out.normalized() - in).norm(), 1e-6);
  // The second limit is for a run of corners that come faster than each can be taken.
  double speed = std::min({acceleration() * kHoverFollower.corner_time / bend,
                           std::sqrt(acceleration() * out.norm() / bend), vehicle_.max_speed});
  while (space != nullptr && speed * lag() > space->map().resolution() &&
         !space->can_coast(path_[corner], path_[corner] + speed * lag() * in))
    speed *= 0.8;
  return speed;
}

double HoverFollower::fastest_safe_speed(double period, const FreeSpace* space) const {
  const double braking = acceleration();
  double fastest = top_speed(space);
  double distance = 0;
  for (size_t i = 1; i < path_.size() && distance < square(fastest) / braking + fastest * lag();
       ++i) {
    distance += (path_[i] - path_[i - 1]).norm();
    const double at_corner = i + 1 < path_.size() ? corner_speed(i, space) : 0;
    // Speed is held for a whole period, and must be down to the corner's by the end of it.
    const double held = braking * period;
    const double allowed =
        std::sqrt(square(at_corner) + square(held) + 2 * braking * distance) - held;
    fastest =
        std::min(fastest, std::max({allowed, at_corner, std::min(held / 2, distance / period)}));
  }
  if (has_arrived()) return 0;

  const Vector3 ahead = (path_[1] - path_[0]).normalized();
  const double behind = -ahead.dot(tracking_error()) - vehicle_.radius / 2;
  if (behind > 0)
    fastest = std::min(
        fastest,
        std::max(speed_ - kHoverFollower.waiting_rate * behind * period / (lag() + period), 0.0));
  if (space == nullptr) return fastest;

  // The last word: from the measured state, a command of zero must stop the vehicle in free space.
  const auto [start, stop] = controller_.stopping_segment();
  const bool is_moving = (stop - start).norm() > space->map().resolution();
  return is_moving && !space->can_coast(start, stop)
             ? std::min(fastest, std::max(speed_ - braking * period, speed_ / 2))
             : fastest;
}

double HoverFollower::yaw_ahead(double yaw) const {
  const double look_ahead = kHoverFollower.look_ahead * vehicle_.max_speed;
  const Vector3 ahead = head_of(path_, look_ahead).back() - path_.front();
  return ahead.head<2>().norm() > vehicle_.radius ? std::atan2(ahead.y(), ahead.x()) : yaw;
}

Vector3 HoverFollower::velocity_at(double speed, double period) const {
  return (head_of(path_, speed * period).back() - path_.front()) / period;
}

// Speeding up and turning draw on the same acceleration, so this settles for less speed in a bend.
double HoverFollower::next_speed(double period, double safe_speed) const {
  const double slowest =
      std::max(speed_ - acceleration() / kHoverFollower.acceleration_share * period, 0.0);
  // The command leads the velocity by lag * acceleration, and may not exceed the top speed. So a
  // vehicle that lags only closes in on that speed, and loses some in a bend.
  const double progress = -std::expm1(-period / (lag() + 1e-6));
  const double swerve =
      velocity_.normalized().cross(velocity_at(speed_, period)).norm() * (1 / progress - 1);
  const double headroom =
      (std::sqrt(std::max(square(vehicle_.max_speed) - square(swerve), 0.0)) - speed_) * progress;
  const double fastest =
      std::max(std::min(safe_speed, speed_ + std::min(headroom, acceleration() * period)), slowest);
  double best = fastest;
  double least_change = std::numeric_limits<double>::infinity();
  for (int i = 0; i < kHoverFollower.speeds_tried && least_change > 1.1 * acceleration() * period;
       ++i) {
    const double speed =
        std::lerp(fastest, slowest, static_cast<double>(i) / kHoverFollower.speeds_tried);
    const double change = (velocity_at(speed, period) - velocity_).norm();
    if (change < least_change) best = speed;
    least_change = std::min(least_change, change);
  }
  return best;
}

void HoverFollower::advance(double period) {
  velocity_ = velocity_at(speed_, period);
  path_ = tail_of(path_, speed_ * period + kHoverFollower.shortest_leg);
  if (has_arrived()) speed_ = 0;
}

void HoverFollower::observe(const MotionEstimate& estimate) {
  controller_.observe(estimate);
  confidence_ = std::max(confidence_, controller_.estimator().confidence());
  // If a frame was dropped, the last command has held for longer than was planned.
  if (estimate.seconds > 1.5 * period_) advance(std::min(estimate.seconds - period_, 2 * period_));
  const Vector3 error = tracking_error();
  const Vector3 ahead = velocity_.normalized();
  recent_error_ =
      std::max((error - ahead.dot(error) * ahead).norm(),
               recent_error_ * std::exp(-estimate.seconds / kHoverFollower.error_memory));
}

VelocityCommand HoverFollower::steer(double period, const Heading& heading,
                                     const FreeSpace* space) {
  period_ = period;
  Setpoint setpoint{path_.front(), velocity_, Vector3::Zero(), 0, heading.rate};
  double safe_speed = fastest_safe_speed(period, space);
  if (heading.room_ahead)
    safe_speed = std::min(safe_speed, std::sqrt(2 * acceleration() * *heading.room_ahead));
  speed_ = next_speed(period, std::min(safe_speed, heading.top_speed.value_or(safe_speed)));
  advance(period);
  setpoint.next_velocity = velocity_;
  const double facing = yaw_of(controller_.world_from_body()) + heading.sensor_yaw;
  setpoint.yaw = heading.yaw.value_or(yaw_ahead(facing)) - heading.sensor_yaw;
  return controller_.command(setpoint, period);
}

VelocityCommand HoverFollower::steer(const Pose& world_from_body, double period,
                                     const Heading& heading) {
  period_ = period;
  observe(MotionEstimate{controller_.world_from_body()}.followed_by(world_from_body, period));
  return steer(period, heading);
}

void HoverFollower::archive(Archive& archive) {
  archive(path_, speed_, velocity_);
  archive.require(!path_.empty(), "the path");
  if (archive.version() >= 4) return archive(controller_, period_, confidence_, recent_error_);
  confidence_ = 1;  // It may be at full speed, and must be able to brake from that.
}

}  // namespace cenote
