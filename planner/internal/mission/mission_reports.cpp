// What a mission tells people about itself.

#include "cenote/planner/internal/mission/mission.hpp"
#include "cenote/planner/internal/space/open_borders.hpp"

namespace cenote {

PlannerDiagnostics Mission::diagnostics() const {
  PlannerDiagnostics result;
  result.response = navigator_->response();
  result.ballot_ms = ballot_ms_;
  for (const RrtNode& node : tree_)
    result.tree.insert(result.tree.end(), {tree_[node.parent].position, node.position});
  for (const Cluster& each : frontiers_.clusters(routes_))
    result.frontiers.push_back(each.view.focus);
  return result;
}

MissionReport Mission::report() const {
  MissionReport report{.is_idle = is_idle() && turn_left_ <= 0 && !orders_.is_paused()};
  if (goal_ && goal_->view) report.claim = goal_->place.position;
  if (leads() && !formation_leader_.lead().route.empty()) report.lead = formation_leader_.lead();
  if (const std::vector<GoalReport> goals = orders_.reports();
      !goals.empty() && goals.back().outcome == GoalReport::Outcome::failed)
    report.last_failure = goals.back().reason;
  return report;
}

std::vector<Frontier> Mission::frontiers_left() const {
  const double range = frontiers_.gain().range();
  const std::vector<Cluster> views = frontiers_.views(routes_);
  std::vector<Frontier> left;
  if (!sensing_.view.is_planar()) {
    left = open_borders(navigator_->map(), config_.bounds);
  } else {  // All above and below a 2D laser's plane is unseen, so only its views tell.
    for (const Cluster& each : views)
      left.push_back({each.view.focus, std::cbrt(square(each.view.volume)), {}});
    std::ranges::stable_sort(left, std::greater(), &Frontier::area);
  }
  for (Frontier& frontier : left) {
    const auto gap = [&](const Cluster& each) {
      return (each.view.focus - frontier.position).norm();
    };
    const auto nearest = std::ranges::min_element(views, {}, gap);
    const auto is_reached = [&](size_t node) { return routes_.distance_to(node) < kUnreachable; };
    if (nearest != views.end() && gap(*nearest) < range) {
      frontier.reason = nearest->distance == kUnreachable ? "cut off from the robot"
                        : frontiers_.has_given_up_on(nearest->view.position)
                            ? "paths to it kept failing"
                            : "not yet visited";
    } else {
      frontier.reason = std::ranges::any_of(roadmap_.near(frontier.position, range / 2), is_reached)
                            ? "too little of it shows from where the vehicle fits"
                            : "out of the vehicle's reach";
    }
  }
  return left;
}

}  // namespace cenote
