// How a mission leads a formation, or keeps its place in one.

#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/mission/mission.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

bool Mission::leads() const { return role_.rank == 0 && role_.size > 1; }

// An operator's orders to a follower take it out of the formation.
bool Mission::follows() const {
  return role_.rank > 0 && orders_.task() == Orders::Task::explore &&
         orders_.next_goal() == nullptr && !layers_.area_to_leave();
}

void Mission::lead_formation(const Pose& world_from_body, double period, Heading& heading) {
  const Vehicle& vehicle = config_.vehicle;
  const Octree& map = layers_.map();
  const auto fits = [&](const Vector3& from, const Vector3& to) {
    if (vehicle.is_wheeled()) return navigator_->fits_along({from, to});
    return map.is_clear(from, to, vehicle.radius + config_.safety_margin + map.resolution(),
                        Unknown::passes) &&
           (!config_.bounds ||
            config_.bounds->contains(grown(Box(from).extend(to), vehicle.radius)));
  };
  formation_leader_.update(role_, world_from_body, *navigator_, vehicle, period, fits);
  heading.top_speed = std::min(formation_leader_.top_speed(role_, others_, vehicle),
                               speed_before(others_, navigator_->path(), vehicle));
}

// Its path leads to where its place will be, and a spring along that path sets its speed.
void Mission::follow_formation(const Pose& world_from_body, Heading& heading) {
  if (!role_.lead) return hold();
  const FormationLead& lead = *role_.lead;
  const double spacing = formation_spacing(config_.vehicle);
  const Vector3 position = world_from_body.translation();
  heading = {.sensor_yaw = sensing_.view.yaw, .room_ahead = heading.room_ahead};
  goal_.reset();
  if (!make_way_for_leader(lead)) {
    const double ahead = kFormation.seconds_ahead;
    std::optional<Path> path;
    double share = 1;
    const auto place_in = [&](double seconds) {
      return formation_place(lead, role_.rank, spacing, seconds, share);
    };
    const double near =
        (config_.vehicle.is_wheeled() ? spacing / 4 : layers_.map().resolution() / 2);
    for (const double each : {1.0, 0.5, 0.0}) {
      share = each;
      const Vector3 aim = place_in(ahead);
      if ((aim - navigator_->root().position).norm() < near) break;
      path = navigator_->path_to(aim);
      if (path && (share == 0 || length_of(*path) < (aim - path->front()).norm() + spacing)) break;
    }
    if (path) navigator_->follow(*path);
    const Vector3 wanted = (place_in(ahead / 4) - place_in(0)) / (ahead / 4) +
                           kFormation.stiffness * (place_in(0) - position);
    const Vector3 way = (place_in(ahead) - position).normalized();
    heading.top_speed = std::max(wanted.dot(way), 0.0);
  }
  heading.top_speed = std::min(heading.top_speed.value_or(kUnreachable),
                               speed_before(others_, navigator_->path(), config_.vehicle));
  const bool is_at_rest = navigator_->root().velocity.norm() < config_.vehicle.max_speed / 50;
  if (lead.has_ended && is_at_rest)
    ended_ = {ExplorationStatus::complete, "the formation's leader has ended"};
}

// A leader that turns back meets its followers. Where there is no room to stand aside, they back
// away in front of it.
bool Mission::make_way_for_leader(const FormationLead& lead) {
  const double spacing = formation_spacing(config_.vehicle);
  const double room = 2 * (outer_radius(config_.vehicle) + kFormation.least_gap);
  const Path course = subdivided(tail_of(lead.route, lead.travelled), room / 4);
  const auto gap_to_course = [&](const Vector3& point) {
    double gap = kUnreachable;
    for (const Vector3& each : course) gap = std::min(gap, (each - point).norm());
    return gap;
  };
  const Vector3 root = navigator_->root().position;
  if (lead.has_ended || gap_to_course(root) > room) return false;
  if (!navigator_->has_arrived() && gap_to_course(navigator_->path().back()) > room) return true;
  std::vector<Reach::ReachablePoint> points = navigator_->reach(root, 2 * spacing, {}).points;
  std::ranges::stable_sort(points, {}, [&](const Reach::ReachablePoint& each) {
    const bool is_clear = gap_to_course(each.position) > 1.2 * room;
    return is_clear ? each.distance : 10 * spacing - (each.position - course.front()).norm();
  });
  for (size_t i = 0; i < std::min(points.size(), kEvasion.escapes_tried); ++i) {
    const std::optional<Path> path = navigator_->path_to(points[i].position);
    if (!path) continue;
    navigator_->follow(*path);
    break;
  }
  return true;
}

}  // namespace cenote
