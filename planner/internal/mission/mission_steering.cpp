// How a mission follows the vehicle's motion, aims its sensor and leaves its start.

#include "cenote/planner/internal/mission/mission.hpp"

#include <utility>
#include "cenote/planner/internal/local/yaw_planner.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

bool Mission::can_aim_sensor() const {
  return !config_.view.is_all_round() &&
         (!config_.vehicle.is_wheeled() || config_.vehicle.is_differential());
}

bool Mission::sweeps_sensor() const {
  return config_.view.is_sparse && !config_.vehicle.is_wheeled();
}

double Mission::first_turn() const {
  if (sweeps_sensor()) return kFirstSweep;
  return can_aim_sensor() ? 2 * kPi - radians(config_.view.horizontal_degrees) : 0;
}

Plan Mission::steer(double period, const Heading& heading) {
  const Ending ending = ended_.value_or(Ending{ExplorationStatus::exploring, {}});
  Plan plan{ending.status, ending.reason, navigator_->path(), {}, std::exchange(decisions_, {})};
  plan.command = navigator_->steer(period, heading);
  plan.velocity = navigator_->command_attitude() * plan.command.linear;
  return plan;
}

void Mission::note_stop() {
  navigator_->note_stop();
  was_stopped_ = true;
}

Pose Mission::pose_in(const Snapshot& snapshot) const {
  return snapshot.world_from_body *
         Eigen::Translation3d(0, 0, sensing_.path_height(config_.vehicle));
}

void Mission::track(const Snapshot& snapshot, double elapsed) {
  const std::optional<Pose> odometry_before =
      std::exchange(odometry_from_body_, snapshot.belief.odometry());
  const std::optional<Pose> tracked_before = std::exchange(
      track_from_body_, snapshot.world_from_track.inverse() * snapshot.world_from_body);
  MotionEstimate estimate{pose_in(snapshot)};
  if (tracked_before) {
    estimate.step = odometry_before && odometry_from_body_
                        ? odometry_before->inverse() * *odometry_from_body_
                        : tracked_before->inverse() * *track_from_body_;
    estimate.seconds = elapsed;
  }
  navigator_->track(estimate);
  recent_views_.add(time_, estimate.world_from_body.translation(),
                    sensor_yaw(estimate.world_from_body));
}

void Mission::set_view(const SensorView& view) {
  sensing_.view = view;
  config_.view.horizontal_degrees = view.is_all_round() ? 360 : degrees(view.width);
  frontiers_.set_view(view, view.origin.z() - sensing_.path_height(config_.vehicle));
}

// A narrow sensor must see the space around the start before the robot moves through it.
Plan Mission::look_round(double period) {
  const double rate =
      sweeps_sensor() ? sweeping_rate(config_.vehicle) : config_.vehicle.max_yaw_rate;
  turn_left_ -= rate * period;
  return steer(period, {.rate = rate});
}

// Once the sensor has looked round, what it cannot see around the start is taken on trust.
void Mission::leave_start(const Snapshot& snapshot, const PlanInputs& inputs) {
  if (start_trust_ == StartTrust::none && turn_left_ <= 0) {
    start_trust_ = StartTrust::along_view;
    navigator_->trust_start(home_.position, sensing_.view, false);
    observe(snapshot, inputs.teammates);
  }
  has_left_start_ = has_left_start_ || (pose_in(snapshot).translation() - home_.position).norm() >
                                           2 * roadmap_.spacing();
}

// A ceiling or the bounds may bar the way along the middle of a lopsided view.
bool Mission::try_leaving_level() {
  if (has_left_start_ || std::exchange(start_trust_, StartTrust::level) == StartTrust::level)
    return false;
  navigator_->trust_start(home_.position, sensing_.view, true);
  for (size_t node = 0; node < roadmap_.nodes().size(); ++node) roadmap_.mark_due(node);
  return true;
}

double Mission::sensor_yaw(const Pose& world_from_body) const {
  return yaw_of(world_from_body) + sensing_.view.yaw;
}

std::optional<Vector3> Mission::first_unwatched(double length) const {
  return recent_views_.first_unwatched(
      subdivided(head_of(navigator_->path(), length), config_.vehicle.radius), sensing_.view.width,
      frontiers_.gain().range(), navigator_->map());
}

std::optional<Heading> Mission::heading_to_unwatched(const Pose& world_from_body) const {
  if (!can_aim_sensor() || config_.vehicle.is_wheeled()) return std::nullopt;
  const Path& path = navigator_->path();
  const double radius = config_.vehicle.radius;
  const std::optional<Vector3> point = first_unwatched(watched_distance(config_.vehicle));
  if (!point) return std::nullopt;
  // It turns no farther than brings that point well into view.
  const Vector3 offset = *point - world_from_body.translation();
  const double bearing = std::atan2(offset.y(), offset.x());
  const double in_view = sensing_.view.width / 4;
  return Heading{
      .yaw =
          bearing + std::clamp(wrapped(sensor_yaw(world_from_body) - bearing), -in_view, in_view),
      .sensor_yaw = sensing_.view.yaw,
      .room_ahead = std::max((*point - path.front()).norm() - radius, kMission.least_room_ahead)};
}

Heading Mission::heading(const Pose& world_from_body, bool is_held) const {
  if (sweeps_sensor() && !is_held) return {.rate = sweeping_rate(config_.vehicle)};
  if (doubt_ && can_aim_sensor() && navigator_->has_arrived() && !is_held) {
    const Vector3 offset = doubt_->place - world_from_body.translation();
    return {.yaw = std::atan2(offset.y(), offset.x()), .sensor_yaw = sensing_.view.yaw};
  }
  if (const std::optional<Heading> wary = heading_to_unwatched(world_from_body)) return *wary;
  if (!goal_) return {.rate = 0};
  return {.yaw = yaw_to_face(world_from_body), .sensor_yaw = sensing_.view.yaw};
}

std::optional<double> Mission::yaw_to_face(const Pose& world_from_body) const {
  if (!can_aim_sensor()) return std::nullopt;
  if (config_.vehicle.is_wheeled())
    return goal_->view && path_ends_at_goal_ ? std::optional(goal_->view->yaw) : std::nullopt;
  const YawPlanner yaw_planner{
      config_, navigator_->path(), sensor_yaw(world_from_body),
      goal_->view && path_ends_at_goal_ ? std::optional(goal_->view->yaw) : std::nullopt,
      first_unwatched(frontiers_.gain().range())};
  // On the way to a known place it looks ahead, since that is where the old map and the new may
  // differ.
  const std::optional<double> yaw =
      goal_->view ? yaw_planner.most_informative(frontiers_.gain(), navigator_->map())
                  : std::nullopt;
  return yaw ? yaw : yaw_planner.towards_danger(navigator_->map());
}

}  // namespace cenote
