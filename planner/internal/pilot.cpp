#include "cenote/planner/internal/pilot.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/path_shaping.hpp"

namespace cenote {
namespace {

// The rest of the vehicle's speed and acceleration is kept for corrections.
constexpr double kSpeedShare = 0.985;
constexpr double kAccelerationShare = 0.86;
constexpr double kCorrectionRate = 3;  // 1/s
constexpr double kShortestLeg = 1e-6;  // m; a shorter one has no direction
constexpr double kCornerTime = 0.1;    // s that a change of direction may take

}  // namespace

double Pilot::acceleration() const { return kAccelerationShare * vehicle_.max_acceleration; }

Path Pilot::committed() const { return head_of(path_, square(speed_) / (2 * acceleration())); }

void Pilot::follow(const Path& path) {
  path_ = {path.front()};
  for (const Vector3& point : path) {
    if ((point - path_.back()).norm() > kShortestLeg) path_.push_back(point);
  }
}

void Pilot::move(const Pose& new_from_old) {
  for (Vector3& point : path_) point = new_from_old * point;
  velocity_ = new_from_old.linear() * velocity_;
}

double Pilot::fastest_safe_speed(double period) const {
  const double braking = acceleration();
  double fastest = kSpeedShare * vehicle_.max_speed;
  double distance = 0;
  for (size_t i = 1; i < path_.size() && distance < square(fastest) / braking; ++i) {
    const Vector3 in = path_[i] - path_[i - 1];
    distance += in.norm();
    double at_corner = 0;
    if (i + 1 < path_.size()) {
      const Vector3 out = path_[i + 1] - path_[i];
      const double bend = std::max((out.normalized() - in.normalized()).norm(), 1e-6);
      // The second limit is for a run of corners that come faster than each can be taken.
      at_corner = std::min(braking * kCornerTime / bend, std::sqrt(braking * out.norm() / bend));
    }
    // Speed is held for a whole period, and must be down to the corner's by the end of it.
    const double lag = braking * period;
    const double allowed =
        std::sqrt(square(at_corner) + square(lag) + 2 * braking * distance) - lag;
    fastest =
        std::min(fastest, std::max({allowed, at_corner, std::min(lag / 2, distance / period)}));
  }
  return has_arrived() ? 0 : fastest;
}

double Pilot::yaw_ahead(double yaw) const {
  constexpr double kLookAhead = 1;  // s
  const double look_ahead = kLookAhead * vehicle_.max_speed;
  const Vector3 ahead = head_of(path_, look_ahead).back() - path_.front();
  return ahead.head<2>().norm() > vehicle_.radius ? std::atan2(ahead.y(), ahead.x()) : yaw;
}

Vector3 Pilot::velocity_at(double speed, double period) const {
  return (head_of(path_, speed * period).back() - path_.front()) / period;
}

// Speeding up and turning draw on the same acceleration, so this settles for less speed in a bend.
double Pilot::next_speed(double period) const {
  constexpr int kTries = 8;
  const double slowest = std::max(speed_ - vehicle_.max_acceleration * period, 0.0);
  const double fastest =
      std::clamp(fastest_safe_speed(period), slowest, speed_ + acceleration() * period);
  double best = fastest;
  double least_change = std::numeric_limits<double>::infinity();
  for (int i = 0; i < kTries && least_change > 1.1 * acceleration() * period; ++i) {
    const double speed = std::lerp(fastest, slowest, static_cast<double>(i) / kTries);
    const double change = (velocity_at(speed, period) - velocity_).norm();
    if (change < least_change) best = speed;
    least_change = std::min(least_change, change);
  }
  return best;
}

VelocityCommand Pilot::steer(const Pose& world_from_body, double period,
                             std::optional<double> yaw) {
  const Vector3 error = path_.front() - world_from_body.translation();
  speed_ = next_speed(period);
  velocity_ = velocity_at(speed_, period);
  path_ = tail_of(path_, speed_ * period + kShortestLeg);
  if (has_arrived()) speed_ = 0;

  Vector3 velocity = velocity_ + std::min(kCorrectionRate, 1 / period) * error;
  if (velocity.norm() > vehicle_.max_speed) velocity *= vehicle_.max_speed / velocity.norm();
  const double facing = yaw_of(world_from_body);
  const double yaw_rate = wrapped(yaw.value_or(yaw_ahead(facing)) - facing) / period;
  return {world_from_body.linear().transpose() * velocity,
          std::clamp(yaw_rate, -vehicle_.max_yaw_rate, vehicle_.max_yaw_rate)};
}

}  // namespace cenote
