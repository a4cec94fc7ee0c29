#include "cenote/planner/internal/control/wheel_follower.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

// How far along the first leg a point is (m), seen from above.
double progress_along(const Path& path, const Vector3& position) {
  return (position - path[0]).head<2>().dot((path[1] - path[0]).head<2>().normalized());
}

}  // namespace

void WheelFollower::halt() {
  path_ = {controller_.world_from_body().translation()};
  speed_ = 0;
}

Path WheelFollower::committed() const {
  if (speed_ == 0 || path_.size() == 1) return {path_.front()};
  const Path run = first_run();
  double left = controller_.stopping_distance(speed_);
  auto end = run.begin() + 2;
  for (; end != run.end() && left > 0; ++end) left -= (end[0] - end[-1]).norm();
  return {run.begin(), end};
}

Path WheelFollower::first_run() const {
  auto end = path_.begin() + 2;
  while (end != path_.end() && (end[0] - end[-1]).head<2>().dot((end[-1] - end[-2]).head<2>()) > 0)
    ++end;
  return {path_.begin(), end};
}

void WheelFollower::drop_what_is_passed(const Vector3& position) {
  const double close_enough = vehicle_.length / 40;
  while (path_.size() > 1 &&
         progress_along(path_, position) > (path_[1] - path_[0]).head<2>().norm() - close_enough)
    path_.erase(path_.begin());
}

VelocityCommand WheelFollower::steer(double period, std::optional<double> top_speed) {
  period_ = period;
  const Pose world_from_body = predicted_pose();
  const Vector3 position = world_from_body.translation();
  const double most_change = vehicle_.max_acceleration * period;
  drop_what_is_passed(position);
  if (path_.size() == 1) {
    speed_ -= std::clamp(speed_, -most_change, most_change);
    return controller_.command(speed_, 0, period);
  }

  Path run = first_run();
  const double passed = std::max(progress_along(run, position), 0.0);
  const double left = std::max(length_of(run) - passed, 0.0);
  const double look_ahead = 0.4 * vehicle_.length;
  const Vector3 beyond = run.back() + look_ahead * (run.back() - run[run.size() - 2]).normalized();
  run.push_back(beyond);
  const Pose level_from_world = level_pose(position, yaw_of(world_from_body)).inverse();
  const Vector3 aim = level_from_world * head_of(run, passed + look_ahead).back();
  const double curvature = std::clamp(2 * aim.y() / aim.head<2>().squaredNorm(),
                                      -1 / vehicle_.turn_radius, 1 / vehicle_.turn_radius);

  const double fastest = std::min({controller_.top_speed(), top_speed.value_or(vehicle_.max_speed),
                                   controller_.speed_to_stop_within(left, period),
                                   vehicle_.max_yaw_rate / std::max(std::abs(curvature), 1e-6)});
  const double direction = (level_from_world.linear() * (run[1] - run[0])).x() < 0 ? -1 : 1;
  speed_ += std::clamp(direction * fastest - speed_, -most_change, most_change);
  // The yaw rate goes with the speed that the vehicle really has, which may trail the wanted one.
  const double speed = std::clamp(speed_, controller_.predicted_speed() - most_change,
                                  controller_.predicted_speed() + most_change);
  return controller_.command(speed_, speed * curvature, period);
}

void WheelFollower::archive(Archive& archive) {
  archive(path_, speed_);
  archive.require(!path_.empty(), "the path");
  if (archive.version() >= 4) archive(controller_, period_);
}

}  // namespace cenote
