// How a mission chooses its next goal and sets off for it.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/mission/mission.hpp"
#include "cenote/planner/internal/space/open_borders.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/segslam/internal/changes/change_log.hpp"

namespace cenote {

void Mission::replan(const Snapshot& snapshot) {
  const double most = goal_ && path_ends_at_goal_ ? 1 : 2.5;
  const double spacings = std::clamp(
      static_cast<double>(roadmap_.nodes().size()) / kMission.nodes_for_a_spacing, 0.6, most);
  replan_at_ = time_ + spacings * roadmap_.spacing() / config_.vehicle.max_speed;
  const std::vector<Roadmap::Edge> nearby =
      roadmap_.edges_from(*navigator_, navigator_->root().position);
  routes_ = roadmap_.shortest_paths_from(nearby);
  if (!config_.vehicle.is_wheeled() && !nearby.empty()) {
    const size_t nearest = std::ranges::min(nearby, {}, &Roadmap::Edge::length).to;
    frontiers_.mark_passed({&nearest, 1});
    frontiers_.drop_close_looks_near_track(roadmap_);
  }
  PlanningContext context{
      config_,           sensing_,   snapshot.belief,   *navigator_,
      roadmap_,          frontiers_, routes_,           {seed_, Stream::rrt, replans_++},
      pose_in(snapshot), ballot_ms_, doubt_.has_value()};
  if (config_.time_limit > 0) context.seconds_left = config_.time_limit - time_;
  context.changed = snapshot.belief.changes().boxes(snapshot.belief.placements(), 0);
  std::ranges::copy(layers_.patch_boxes(), std::back_inserter(context.changed));
  if (!others_.empty() && !leads()) context.allocation.emplace(others_, roadmap_);
  std::optional<Goal> goal = next_goal(context);
  if (!goal_ || !context.tree.empty()) tree_ = std::move(context.tree);
  for (Decision& note : context.notes) decisions_.emplace_back(std::move(note)).time = time_;
  if (goal) {
    adopt(*std::move(goal), context);
  } else if (goal_.reset();
             navigator_->has_arrived() && is_done_waiting_for_roadmap() && !is_crowded_) {
    retreat(context);
    if (!is_retreating_ && waiting_ > kMission.move_home_after) move_home_within_reach(context);
  }
}

std::optional<Goal> Mission::next_goal(PlanningContext& context) {
  const std::optional<Roadmap::Edge> way_home = approach_to(home_.position);
  // The way home may yet show something new.
  const bool may_explore = !turned_back_ || turned_back_->status == ExplorationStatus::complete;
  const bool has_orders = orders_.next_goal() != nullptr || layers_.area_to_leave();
  if (may_explore && !has_orders && orders_.task() == Orders::Task::finish) {
    turned_back_ = {ExplorationStatus::complete, "the robot has done what it was told"};
    if (!config_.return_home) ended_ = turned_back_;
  } else if (may_explore && !has_orders && orders_.task() == Orders::Task::go_home) {
    turned_back_ = {ExplorationStatus::recalled, "the robot was called home"};
  } else if (may_explore && way_home && is_time_to_turn_back(way_home->length)) {
    turned_back_ = turned_back_.value_or(
        Ending{ExplorationStatus::time_limit, "the robot turned back to be home in time"});
  } else if (may_explore && has_orders) {
    turned_back_.reset();
    return ordered_goal(context);
  } else if (may_explore) {
    std::optional<Goal> goal = landmark_search_.choose(context, goal_, time_);
    if (!goal)
      goal = goal_selector_->choose(
          context, turned_back_ || LandmarkSearch::is_own(goal_) ? std::nullopt : goal_);
    if (goal) {
      turned_back_.reset();
      has_looked_closely_ = false;
      return goal;
    }
    if (!turned_back_ && is_done_waiting_for_roadmap() && try_leaving_level()) return std::nullopt;
    if (!turned_back_ && (!way_home || !is_sure_of_roadmap() || try_narrow_gaps()))
      return std::nullopt;
    turned_back_ = {ExplorationStatus::complete, "no reachable place shows enough unseen space"};
    if (!config_.return_home) ended_ = turned_back_;
  }
  if (!way_home || ended_) return std::nullopt;
  return goal_at(home_.position, context, "go_home", turned_back_->reason);
}

// Finding nothing means nothing while the roadmap lags the map. One thorough look is enough, since
// a noisy map never stops changing.
bool Mission::is_sure_of_roadmap() {
  if (!std::exchange(has_looked_closely_, true))
    roadmap_.notice_small_changes(navigator_->map(), navigator_->path().front(),
                                  config_.view.range);
  return is_done_waiting_for_roadmap();
}

// Only where much is left unseen, and only with a sensor that watches both sides of the gap.
bool Mission::try_narrow_gaps() {
  if (takes_narrow_gaps_ || config_.narrow_gap_share >= 1 || config_.vehicle.is_wheeled() ||
      !config_.view.is_all_round() || config_.view.is_sparse || is_in_team_)
    return false;
  const double voxel = navigator_->map().resolution();
  for (const Frontier& border : open_borders(navigator_->map(), config_.bounds)) {
    if (border.area < kMission.large_border_voxels * square(voxel)) break;
    for (const size_t node :
         roadmap_.near(border.position, kMission.border_spacings * roadmap_.spacing())) {
      roadmap_.mark_due(node);
      takes_narrow_gaps_ = true;
    }
  }
  if (takes_narrow_gaps_) navigator_->allow_narrow_gaps();
  return takes_narrow_gaps_;
}

// A closer look can narrow the door that a wheeled vehicle has come by.
void Mission::make_room_if_shut_in() {
  if (!config_.vehicle.is_wheeled() || takes_narrow_gaps_ || waiting_ < kMission.shut_in_after)
    return;
  takes_narrow_gaps_ = true;
  navigator_->allow_narrow_gaps();
  for (const size_t node : roadmap_.near(navigator_->path().front(), frontiers_.gain().range()))
    roadmap_.mark_due(node);
  for (size_t node = 0; node < roadmap_.nodes().size(); ++node) {
    if (routes_.distance_to(node) < kUnreachable) roadmap_.mark_due(node);
  }
  waiting_ = 0;
}

// Teammates' maps keep coming, so in a team the roadmap may never catch up.
bool Mission::is_done_waiting_for_roadmap() const {
  return roadmap_.is_settled() || (is_in_team_ && waiting_ > kMission.longest_wait);
}

bool Mission::is_time_to_turn_back(double distance_home) const {
  const Vehicle& vehicle = config_.vehicle;
  const double turning = vehicle.is_wheeled() ? 12 * vehicle.turn_radius / vehicle.max_speed : 0;
  const double reserve =
      turning + 3 * vehicle.max_speed / vehicle.max_acceleration + 2 * (replan_at_ - time_);
  return config_.return_home && config_.time_limit > 0 &&
         time_ + distance_home / (kMission.mean_speed_share * vehicle.max_speed) + reserve >=
             config_.time_limit;
}

void Mission::adopt(Goal goal, const PlanningContext& context) {
  const double voxel = navigator_->map().resolution();
  const bool is_same = goal_ && (goal_->place.position - goal.place.position).norm() < 2 * voxel;
  const bool path_will_do =
      is_same && (path_ends_at_goal_ ||
                  length_of(navigator_->path()) > kMission.path_horizon * roadmap_.spacing() / 2);
  if (goal.decision.action != last_logged_.action ||
      (goal.decision.goal - last_logged_.goal).norm() >= 2 * voxel) {
    goal.decision.time = time_;
    decisions_.push_back(last_logged_ = goal.decision);
  }
  goal_ = std::move(goal);
  if (!path_will_do) set_off(*goal_, context);
  if (goal_) goal_->path.clear();
}

// Only the next stretch of a long way is made into a path.
void Mission::set_off(const Goal& goal, const PlanningContext& context) {
  path_ends_at_goal_ = true;
  if (!goal.path.empty()) {
    // A view's path has had its ballot.
    const std::vector<int>& votes = goal.decision.votes;
    const bool is_settled = !votes.empty() && (is_robust(votes.front(), config_.map_samples) ||
                                               config_.selection != Selection::robust);
    if (!is_settled) return follow_if_safe(goal.path, context);
    doubt_.reset();
    return navigator_->follow(goal.path);
  }
  const std::optional<Roadmap::Edge> approach = approach_to(goal.place.position);
  if (!approach) return is_waiting_for_teammates() ? goal_.reset() : give_up_goal();
  const std::vector<size_t> whole = routes_.route_to(approach->to);
  const double horizon = kMission.path_horizon * roadmap_.spacing();
  const std::span<const size_t> route =
      roadmap_.head_of(whole, horizon - routes_.distance_to(whole.front()));
  if (route.size() == whole.size()) {
    if (std::optional<Path> path = navigator_->path_to(goal.place.position)) {
      // A search ends only close by, which is enough for a view.
      if (goal.decision.action == "goal" && !config_.vehicle.is_wheeled() &&
          FreeSpace(navigator_->map(), config_).connects(path->back(), goal.place.position))
        path->push_back(goal.place.position);
      return follow_if_safe(*path, context);
    }
    if (is_waiting_for_teammates()) return goal_.reset();
    roadmap_.penalise(route);
    return give_up_goal();
  }
  path_ends_at_goal_ = false;
  if (const auto path = navigator_->path_to(roadmap_.position_of(route.back())))
    return follow_if_safe(*path, context);
  if (is_waiting_for_teammates()) return goal_.reset();
  roadmap_.penalise(route);
  frontiers_.note_failure(goal.place);
  goal_.reset();
}

// A closer look can narrow a gap that the robot has already passed, and shut it in. It then leaves
// the way it came.
void Mission::retreat(const PlanningContext& context) {
  if (ended_) return;
  TravelledPath rest = travelled_;
  const std::optional<Path> way_out =
      rest.unwind(navigator_->root().position, [&](const Vector3& point) {
        const auto is_cut_off = [&](const Roadmap::Edge& edge) {
          return routes_.distance_to(edge.to) == kUnreachable;
        };
        return std::ranges::any_of(roadmap_.edges_from(*navigator_, point), is_cut_off);
      });
  if (!way_out || !navigator_->fits_along(*way_out)) return;
  travelled_ = std::move(rest);
  roadmap_.penalise(roadmap_.near(way_out->front(), roadmap_.spacing()), kMission.penalty_spacings);
  frontiers_.note_failure(context.belief.placements().anchored(last_logged_.goal));
  navigator_->back_along(*way_out);
  is_retreating_ = true;
  last_logged_ = goal_at(way_out->back(), context, "retreat", "the map shows no way home").decision;
  log_now(last_logged_);
}

// Drift, or something put down there, can wall off the start. If most of the roadmap is out of
// reach, it is the robot that is shut in, and home stays where it is.
void Mission::move_home_within_reach(const PlanningContext& context) {
  size_t out_of_reach = 0;
  for (size_t node = 0; node < roadmap_.nodes().size(); ++node)
    if (routes_.distance_to(node) == kUnreachable) ++out_of_reach;
  if (2 * out_of_reach >= roadmap_.nodes().size() || approach_to(home_.position)) return;

  std::vector<size_t> nearby =
      roadmap_.near(home_.position, kMission.home_spacings * roadmap_.spacing());
  std::erase_if(nearby, [&](size_t node) { return !approach_to(roadmap_.position_of(node)); });
  if (nearby.empty()) return;
  const size_t nearest = std::ranges::min(nearby, {}, [&](size_t node) {
    return (roadmap_.position_of(node) - home_.position).norm();
  });
  home_ = roadmap_.nodes()[nearest].anchored;
  log_now(
      goal_at(home_.position, context, "move_home", "the map shows the start walled off").decision);
}

void Mission::log_now(Decision decision) {
  decision.time = time_;
  decisions_.push_back(std::move(decision));
}

std::optional<Roadmap::Edge> Mission::approach_to(const Vector3& point) {
  std::optional<Roadmap::Edge> best;
  for (const Roadmap::Edge& edge : roadmap_.edges_from(*navigator_, point)) {
    const double length = routes_.distance_to(edge.to) + edge.length;
    if (length < (best ? best->length : kUnreachable)) best = {edge.to, length};
  }
  return best;
}

}  // namespace cenote
