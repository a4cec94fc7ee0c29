// How a mission carries out the operator's orders.

#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/mission/mission.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

// A new order calls a robot that has ended back to work, unless its time is up.
void Mission::follow_orders(const Snapshot& snapshot) {
  orders_.follow(snapshot, pose_in(snapshot).translation().z(), time_);
  const bool has_goal = orders_.next_goal() != nullptr;
  if (std::exchange(orders_revision_, orders_.revision()) != orders_.revision()) {
    goal_.reset();
    failed_paths_ = 0;
    stalled_ = waiting_ = 0;
    for (std::optional<Ending>* each : {&turned_back_, &ended_}) {
      if (*each && (*each)->status != ExplorationStatus::time_limit &&
          (has_goal || orders_.task() <= Orders::Task::wait))
        each->reset();
    }
  }
  if (has_goal || ended_ || orders_.task() != Orders::Task::end) return;
  const std::vector<GoalReport> goals = orders_.reports();
  const bool has_arrived = goals.back().outcome == GoalReport::Outcome::arrived;
  ended_ = has_arrived
               ? Ending{ExplorationStatus::complete, "the robot is at its last goal"}
               : Ending{ExplorationStatus::stuck, "its last goal failed: " + goals.back().reason};
}

bool Mission::is_idle() const {
  return orders_.task() == Orders::Task::wait && orders_.next_goal() == nullptr &&
         !layers_.area_to_leave();
}

void Mission::settle_order(GoalReport::Outcome outcome, const std::string& reason) {
  const Orders::Waypoint& waypoint = *orders_.next_goal();
  const bool has_arrived = outcome == GoalReport::Outcome::arrived;
  log_now({0, has_arrived ? "arrive" : "give_up", waypoint.place.position, 0, {}, reason});
  if (has_arrived && waypoint.is_survey) turn_left_ = first_turn();
  orders_.settle(outcome, reason);
  goal_.reset();
  failed_paths_ = 0;
  stalled_ = waiting_ = 0;
}

// The reference point gets there first, and the vehicle follows.
void Mission::check_arrival(const Pose& world_from_body) {
  const Orders::Waypoint* waypoint = orders_.next_goal();
  if (waypoint == nullptr) return goal_.reset();
  if (!path_ends_at_goal_) return;
  const double voxel = navigator_->map().resolution();
  // From close by it knows the last stretch better than when it made the path. It tries again on
  // the approach, which saves a stop and a step sideways, and once more from the path's end.
  const bool falls_short = (navigator_->path().back() - goal_->place.position).norm() > voxel &&
                           !config_.vehicle.is_wheeled() && !waypoint->is_survey;
  if (falls_short && length_of(navigator_->path()) < kOrders.approach * roadmap_.spacing() &&
      failed_paths_ <= (navigator_->has_arrived() ? 1 : 0)) {
    ++failed_paths_;
    return goal_.reset();
  }
  if (!navigator_->has_arrived()) return;
  const Vector3 position = world_from_body.translation();
  const double miss = (position - goal_->place.position).norm();
  if (miss > voxel / 2 && dwelt_ < kOrders.settling && !waypoint->is_survey) return;
  if (miss > kOrders.stand_voxels * voxel + outer_radius(config_.vehicle)) return give_up_goal();
  Vector3 offset = position - waypoint->place.position;
  if (config_.vehicle.is_wheeled()) offset.z() = 0;
  settle_order(GoalReport::Outcome::arrived,
               "it came within " + std::to_string(std::lround(100 * offset.norm())) + " cm");
}

std::optional<Goal> Mission::ordered_goal(PlanningContext& context) {
  if (const std::optional<Box>& area = layers_.area_to_leave()) return way_out_of(*area, context);
  const Orders::Waypoint waypoint = *orders_.next_goal();
  const Vector3& place = waypoint.place.position;
  const auto fail = [&](const char* reason) {
    settle_order(GoalReport::Outcome::failed, reason);
    return std::nullopt;
  };
  const auto holds_it = [&](const Box& area) { return area.contains(place); };
  if (!context.belief.is_joined_to(waypoint.place.scan))
    return fail("it is in a part of the map that the robot has not rejoined");
  if (std::ranges::any_of(orders_.areas(), holds_it))
    return fail("it is in an area to keep out of");
  if (failed_paths_ > kOrders.most_failures) return fail("paths to it kept failing");
  if (const std::optional<Vector3> stand = stand_for(waypoint))
    return goal_at(*stand, context, "goal", "the operator's goal");
  const Octree& map = layers_.map();
  const bool is_sure = is_done_waiting_for_roadmap() && !is_waiting_for_teammates();
  if (is_sure && !config_.vehicle.is_wheeled() &&
      map.evidence(map.voxel_at(place)) == kSurelyOccupied)
    return fail("it is inside an obstacle");
  if (std::optional<Goal> goal = frontier_towards(place, context)) {
    has_looked_closely_ = false;
    return goal;
  }
  if (!is_sure || try_leaving_level() || !is_sure_of_roadmap() || try_narrow_gaps())
    return std::nullopt;
  return fail("no way that the vehicle fits leads there");
}

std::optional<Goal> Mission::way_out_of(const Box& area, const PlanningContext& context) {
  const double room = checked_radius(config_, layers_.map().resolution());
  std::optional<size_t> best;
  for (size_t node = 0; node < roadmap_.nodes().size(); ++node) {
    if (area.exteriorDistance(roadmap_.position_of(node)) > room &&
        routes_.distance_to(node) < (best ? routes_.distance_to(*best) : kUnreachable))
      best = node;
  }
  if (!best) return std::nullopt;
  return goal_at(roadmap_.position_of(*best), context, "leave_area",
                 "the robot is in an area to keep out of");
}

// The goal itself if the vehicle can get there; over it, for one with wheels. Where it is known not
// to fit, the nearest place that has the goal in sight.
std::optional<Vector3> Mission::stand_for(const Orders::Waypoint& waypoint) {
  const Vector3& place = waypoint.place.position;
  const bool is_wheeled = config_.vehicle.is_wheeled();
  if (!is_wheeled && approach_to(place)) return place;
  const Octree& map = layers_.map();
  const auto gap = [&](const Vector3& point) {
    if (!is_wheeled) return (point - place).norm();
    return std::abs(point.z() - place.z()) > kOrders.floor_gap ? kUnreachable
                                                               : (point - place).head<2>().norm();
  };
  const double reach = 1.5 * roadmap_.spacing();
  std::vector<size_t> nodes = roadmap_.near(place, reach + (is_wheeled ? kOrders.floor_gap : 0));
  std::erase_if(nodes, [&](size_t node) { return routes_.distance_to(node) == kUnreachable; });
  std::vector<Vector3> points;
  for (const size_t node : nodes) {
    for (const auto& each : navigator_->reach(roadmap_.position_of(node), reach, {}).points)
      points.push_back(each.position);
  }
  if (points.empty()) return std::nullopt;
  const Vector3 nearest = std::ranges::min(points, {}, gap);
  const Vector3 level(place.x(), place.y(), is_wheeled ? nearest.z() : place.z());
  if (is_wheeled && gap(nearest) < kUnreachable && approach_to(level)) return level;
  const double tolerance = kOrders.stand_voxels * map.resolution() + outer_radius(config_.vehicle);
  if (waypoint.is_survey)
    return gap(nearest) < 2 * tolerance ? std::optional(nearest) : std::nullopt;
  const Vector3 short_of_it = level + 2 * map.resolution() * (nearest - level).normalized();
  const bool is_cramped =
      !map.is_clear(level,
                    outer_radius(config_.vehicle) + config_.safety_margin + 2 * map.resolution(),
                    Unknown::passes) ||
      (config_.bounds && !config_.bounds->contains(grown(Box(level), tolerance)));
  const bool is_in_sight = map.is_clear(nearest, short_of_it, map.resolution(), Unknown::passes);
  return gap(nearest) < tolerance && is_cramped && is_in_sight ? std::optional(nearest)
                                                               : std::nullopt;
}

// It keeps to its last choice unless another is clearly better.
std::optional<Goal> Mission::frontier_towards(const Vector3& place,
                                              const PlanningContext& context) {
  const std::vector<Cluster> clusters = frontiers_.clusters(routes_);
  if (clusters.empty()) return std::nullopt;
  const Cluster best = std::ranges::min(clusters, {}, [&](const Cluster& each) {
    const bool is_kept =
        goal_ && (goal_->place.position - each.view.position).norm() < roadmap_.spacing();
    return each.distance + kOrders.unseen_stretch * (each.view.focus - place).norm() -
           (is_kept ? 2 * roadmap_.spacing() : 0);
  });
  Goal goal = goal_of(best.view, context, "no known way leads to the operator's goal");
  goal.decision.action = "seek_goal";
  return goal;
}

}  // namespace cenote
