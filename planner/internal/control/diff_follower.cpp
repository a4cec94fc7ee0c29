#include "cenote/planner/internal/control/diff_follower.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/control/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/planner/internal/space/terrain.hpp"

namespace cenote {
namespace {

double bearing_from(const Pose& level, const Vector3& point) {
  const Vector3 offset = level.inverse() * point;
  return std::atan2(offset.y(), offset.x());
}

}  // namespace

void DiffFollower::follow(Path path, double room) {
  path_ = std::move(path);
  room_ = room;
  blocked_seconds_ = 0;
}

void DiffFollower::brake() { path_ = head_of(path_, controller_.stopping_distance(speed_)); }

void DiffFollower::move(const Pose& new_from_old) {
  for (Vector3& point : path_) point = new_from_old * point;
}

void DiffFollower::drop_what_is_passed(const Vector3& position) {
  const double close_enough = vehicle_.length / 8;
  const Path near = head_of(path_, 2 * vehicle_.length);
  double passed = 0;
  double least_gap = (near.front() - position).head<2>().norm();
  double length = 0;
  for (size_t i = 1; i < near.size(); ++i) {
    const Vector3 leg = near[i] - near[i - 1];
    const double share = closest_fraction(near[i - 1], near[i], position);
    const double gap = (near[i - 1] + share * leg - position).head<2>().norm();
    if (gap < least_gap) passed = length + share * leg.norm();
    least_gap = std::min(least_gap, gap);
    length += leg.norm();
  }
  path_ = tail_of(path_, passed);
  if (length_of(path_) < close_enough) path_ = {path_.back()};
}

// The farthest point within the look-ahead that it can drive straight to.
Vector3 DiffFollower::aim_from(const Vector3& position, Terrain& terrain) const {
  const double shortest = vehicle_.length / 5;
  double ahead = vehicle_.length + kDiffFollower.seconds_ahead * speed_;
  for (; ahead > shortest; ahead *= 0.7) {
    if (terrain.connects(position, head_of(path_, ahead).back(), room_)) break;
  }
  return head_of(path_, ahead).back();
}

double DiffFollower::speed_for_corners(double period) const {
  double fastest =
      std::min(controller_.top_speed(), controller_.speed_to_stop_within(length_of(path_), period));
  double distance = 0;
  for (size_t i = 1; i + 1 < path_.size(); ++i) {
    const Vector3 in = path_[i] - path_[i - 1];
    distance += in.norm();
    const double bend =
        std::max((in.normalized() - (path_[i + 1] - path_[i]).normalized()).norm(), 1e-6);
    // A corner is rounded over about the vehicle's length.
    const double at_corner =
        kDiffFollower.yaw_rate_share * vehicle_.max_yaw_rate * vehicle_.length / bend;
    fastest =
        std::min(fastest, std::sqrt(square(at_corner) + 2 * controller_.braking() * distance));
  }
  return fastest;
}

bool DiffFollower::can_stop(const Pose& pose, double speed, double curvature,
                            Terrain& terrain) const {
  const double distance = controller_.stopping_distance(speed) + speed * period_;
  // Its yaw rate may lag, so it must be able to stop both on the arc and straight ahead.
  return std::ranges::all_of(std::array{0.0, curvature * distance / 2}, [&](double turn) {
    const Vector3 end = pose * (distance * Vector3(std::cos(turn), std::sin(turn), 0));
    return terrain.connects(pose.translation(), end, room_);
  });
}

VelocityCommand DiffFollower::turn_towards(double yaw, double period) {
  const double turn = yaw - yaw_of(controller_.world_from_body());
  return controller_.turn(controller_.estimator().yaw_rate_for(turn, period), period);
}

VelocityCommand DiffFollower::steer(double period, const Heading& heading, Terrain& terrain) {
  period_ = period;
  const Pose pose = predicted_pose();
  drop_what_is_passed(pose.translation());
  const double slowest = std::max(speed_ - vehicle_.max_acceleration * period, 0.0);
  if (path_.size() == 1) {
    speed_ = slowest;
    if (speed_ == 0 && heading.rate) return controller_.turn(*heading.rate, period);
    if (speed_ == 0 && heading.yaw) return turn_towards(*heading.yaw - heading.sensor_yaw, period);
    return controller_.command(speed_, 0, period);
  }

  const Vector3 aim = aim_from(pose.translation(), terrain);
  const double bearing = bearing_from(pose, aim);
  const double curvature =
      2 * std::sin(bearing) / std::max((aim - pose.translation()).head<2>().norm(), 1e-3);
  double fastest = std::min(
      {speed_for_corners(period), speed_ + controller_.braking() * period,
       heading.top_speed.value_or(vehicle_.max_speed),
       kDiffFollower.yaw_rate_share * vehicle_.max_yaw_rate / (std::abs(curvature) + 1e-6)});
  if (std::abs(bearing) >
      (speed_ > 0 ? kDiffFollower.sharpest_pursuit : kDiffFollower.sharpest_pursuit / 2))
    fastest = 0;
  const double creeping = vehicle_.max_speed / 25;
  while (fastest > slowest && !can_stop(pose, fastest, curvature, terrain))
    fastest = fastest > creeping ? 0.7 * fastest : 0;
  speed_ = std::max(fastest, slowest);
  const bool is_held = heading.top_speed == 0.0;
  blocked_seconds_ =
      speed_ == 0 && !is_held && std::abs(bearing) < kDiffFollower.sharpest_pursuit / 2
          ? blocked_seconds_ + period
          : 0;
  if (speed_ == 0) return turn_towards(yaw_of(pose) + bearing, period);

  const double yaw_rate = std::copysign(
      std::max(std::abs(speed_ * curvature), kDiffFollower.least_turn_gain * std::abs(bearing)),
      bearing);
  return controller_.command(
      speed_, std::clamp(yaw_rate, -vehicle_.max_yaw_rate, vehicle_.max_yaw_rate), period);
}

void DiffFollower::archive(Archive& archive) {
  archive(controller_, path_, room_, speed_, blocked_seconds_, period_);
  archive.require(!path_.empty(), "the path");
}

}  // namespace cenote
