#include "cenote/planner/internal/mission/mission.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/mission/avoidance.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

// In roadmap spacings.
constexpr double kPathHorizon = 6;

}  // namespace

Mission::Mission(const ExplorerConfig& config, Slam& slam, const Sensing& sensing)
    : config_(config),
      first_sensing_(sensing),
      sensing_(sensing),
      seed_(slam.config().seed),
      navigator_(make_navigator(config, slam.config().resolution, pose_in(slam), sensing)),
      goal_selector_(make_goal_selector(config)),
      roadmap_(slam.config().resolution),
      frontiers_(config, slam.config().resolution),
      travelled_(2 * slam.config().resolution),
      sonar_free_space_(slam.config().resolution),
      home_(Belief(slam).placements().anchored(pose_in(slam).translation())),
      revision_(Belief(slam).placements().revision),
      world_from_track_(slam.world_from_track()) {
  set_view(sensing.view);
  turn_left_ = first_turn();
  if (config.vehicle.is_wheeled()) Belief(slam).keep_surfaces();
}

Plan Mission::plan(Slam& slam, double period, const Sensing& sensing,
                   const OperatorCommands& commands, const std::optional<Teammates>& teammates) {
  const Belief belief(slam);
  const Pose pose = pose_in(slam);
  if (!sensing.view.is_about(sensing_.view)) set_view(sensing.view);
  follow_closure(belief.placements());
  track(slam, sensing.elapsed);
  observe(slam, teammates);
  if (std::exchange(was_stopped_, false)) {
    navigator_->halt();
    goal_.reset();
  }
  time_ += period;
  if (landmark_search_.note(belief.latest_sightings(), belief.placements())) replan_at_ = time_;
  const bool has_time = config_.time_limit == 0 || time_ <= config_.time_limit + 1e-9;
  if (!has_time && !ended_) ended_ = {ExplorationStatus::time_limit, "the time ran out"};
  if (turn_left_ > 0 && !commands.is_paused && !ended_) return look_round(period);
  if (start_trust_ == StartTrust::none && turn_left_ <= 0) {
    start_trust_ = StartTrust::along_view;
    navigator_->trust_start(home_.position, sensing_.view, false);
    observe(slam, teammates);
  }
  has_left_start_ =
      has_left_start_ || (pose.translation() - home_.position).norm() > 2 * roadmap_.spacing();

  if (!is_retreating_) travelled_.extend(belief.placements().anchored(navigator_->path().front()));
  dwelt_ = navigator_->has_arrived() ? dwelt_ + period : 0;
  check_progress(pose);
  const bool is_held = commands.is_paused || ended_;
  const bool must_replan =
      !is_held && !is_retreating_ &&
      (!goal_ || time_ >= replan_at_ || (has_updated_roadmap_ && is_about_to_slow_down(period)));
  // The two dear jobs take turns, unless the robot is in want of a goal.
  if (!must_replan || !has_updated_roadmap_) update_roadmap(belief.placements());
  has_updated_roadmap_ = !must_replan;
  give_way(pose, period);
  if (is_held) {
    goal_.reset();
    is_retreating_ = false;
    navigator_->brake();
  } else if (must_replan) {
    replan(belief, commands);
  }
  end_if_stuck(pose.translation(), commands.is_paused ? 0 : period);

  return steer(period, heading(pose, is_held));
}

void Mission::observe(Slam& slam, const std::optional<Teammates>& teammates) {
  const Pose pose = pose_in(slam);
  Octree map = config_.view.is_sparse
                   ? sonar_free_space_.filled_in(slam.live_map(), pose.translation(),
                                                 Belief(slam).latest_beam_ends())
                   : slam.live_map();
  if (!teammates) return navigator_->observe(std::move(map), pose);
  others_ = teammates->others;
  frontiers_.skip_close_looks();
  if (!with_teammates_maps_) with_teammates_maps_.emplace(map.resolution());
  const Box news = with_teammates_maps_->update(map, teammates->map);
  navigator_->observe(with_teammates_maps_->map(), pose);
  if (news.isEmpty()) return;
  roadmap_.notice_small_changes(navigator_->map(), news.center(), news.sizes().norm() / 2);
  frontiers_.mark_stale(news);
}

// Teammates pass by, so only paths take them for obstacles, and the roadmap does not.
void Mission::give_way(const Pose& world_from_body, double period) {
  if (others_.empty() && !is_crowded_) return;
  std::optional<Octree> crowded =
      with_teammates(with_teammates_maps_->map(), others_, world_from_body.translation(), config_);
  is_crowded_ = crowded.has_value();
  held_up_ = is_crowded_ && !goal_ ? held_up_ + period : 0;
  if (!crowded) return;
  navigator_->observe(*std::move(crowded), world_from_body);
  if (navigator_->keep_safe()) return;
  goal_.reset();
  is_retreating_ = false;
}

// A way that stays blocked counts as a failure in the end, sooner for the robot that must yield.
bool Mission::is_waiting_for_teammates() const {
  const Vector3 robot = navigator_->path().front();
  const auto distance = [&](const Teammate& other) { return (other.position - robot).norm(); };
  return is_crowded_ &&
         held_up_ < (std::ranges::min(others_, {}, distance).has_right_of_way ? 3 : 10);
}

// A loop closure moves the robot in the world, and what it planned from there moves with it.
void Mission::follow_closure(const Placements& placements) {
  if (std::exchange(revision_, placements.revision) == placements.revision) return;
  const Pose& world_from_track = placements.stretches.back().world_from_track;
  const Pose new_from_old =
      world_from_track * std::exchange(world_from_track_, world_from_track).inverse();
  navigator_->move(new_from_old);
  recent_views_.move(new_from_old);
  roadmap_.carry(placements);
  frontiers_.carry(placements);
  travelled_.carry(placements);
  placements.carry(home_);
  goal_.reset();
}

void Mission::update_roadmap(const Placements& placements) {
  constexpr size_t kNodesForAScan = 6;
  constexpr size_t kViewsForAScan = 8;
  const Vector3 robot = navigator_->path().front();

  for (const Roadmap::Surroundings& found :
       roadmap_.update(*navigator_, placements, config_.view.range, kNodesForAScan))
    frontiers_.add(found, navigator_->map(), placements);
  if (config_.vehicle.is_wheeled())
    frontiers_.mark_passed(roadmap_.near(robot, 0.75 * roadmap_.spacing()));
  frontiers_.refresh(navigator_->map(), robot, kViewsForAScan);
}

void Mission::check_progress(const Pose& world_from_body) {
  constexpr double kFacing = radians(3);
  constexpr double kSpentShare = 0.3;  // of a goal's first gain
  if (!navigator_->keep_safe()) {
    is_retreating_ = false;
    give_up_goal();
  }
  is_retreating_ = is_retreating_ && !navigator_->has_arrived();
  if (!goal_) return;
  const std::optional<View>& view = goal_->view;
  if (path_ends_at_goal_ && navigator_->has_arrived()) {
    const bool must_face = view && can_aim_sensor();
    if (must_face && std::abs(wrapped(view->yaw - sensor_yaw(world_from_body))) > kFacing) return;
    if (view && sweeps_sensor() && dwelt_ < kPi / sweeping_rate(config_.vehicle)) return;
    if (view) {
      frontiers_.mark_taken(goal_->place, must_face ? std::optional(view->yaw) : std::nullopt);
      // What could not be seen from here may show from a step farther on.
      for (const size_t node : roadmap_.near(view->position, roadmap_.spacing()))
        roadmap_.mark_due(node);
    }
    if (turned_back_) ended_ = turned_back_;
    goal_.reset();
  } else if (view && !view->is_close_look() &&
             (!config_.vehicle.is_wheeled() || config_.vehicle.is_differential())) {
    const View left =
        frontiers_.gain().gain_around(navigator_->map(), view->position).facing(view->yaw);
    if (left.volume < kSpentShare * view->volume) goal_.reset();
  }
}

bool Mission::is_about_to_slow_down(double period) const {
  const double speed = navigator_->root().velocity.norm();
  return speed > config_.vehicle.max_speed / 2 &&
         length_of(navigator_->path()) <
             0.6 * square(speed) / config_.vehicle.max_acceleration + 2 * speed * period;
}

void Mission::give_up_goal() {
  if (goal_ && path_ends_at_goal_) frontiers_.note_failure(goal_->place);
  goal_.reset();
}

void Mission::replan(const Belief& belief, const OperatorCommands& commands) {
  // Each thought searches the whole roadmap, so on a long way across a large one they come seldom.
  constexpr double kNodesForASpacing = 6000;
  const double most = goal_ && path_ends_at_goal_ ? 1 : 2.5;
  const double spacings =
      std::clamp(static_cast<double>(roadmap_.nodes().size()) / kNodesForASpacing, 0.6, most);
  replan_at_ = time_ + spacings * roadmap_.spacing() / config_.vehicle.max_speed;
  const std::vector<Roadmap::Edge> nearby =
      roadmap_.edges_from(*navigator_, navigator_->root().position);
  routes_ = roadmap_.shortest_paths_from(nearby);
  if (!config_.vehicle.is_wheeled() && !nearby.empty()) {
    const size_t nearest = std::ranges::min(nearby, {}, &Roadmap::Edge::length).to;
    frontiers_.mark_passed({&nearest, 1});
    frontiers_.drop_close_looks_near_track(roadmap_);
  }
  PlanningContext context{config_,  sensing_,   belief,  *navigator_,
                          roadmap_, frontiers_, routes_, {seed_, Stream::rrt, replans_++}};
  if (!others_.empty()) context.allocation.emplace(others_, roadmap_);
  std::optional<Goal> goal = next_goal(context, commands);
  if (!goal_ || !context.tree.empty()) tree_ = std::move(context.tree);
  for (Decision& note : context.notes) decisions_.emplace_back(std::move(note)).time = time_;
  if (goal) {
    adopt(*std::move(goal));
  } else if (goal_.reset();
             navigator_->has_arrived() && is_done_waiting_for_roadmap() && !is_crowded_) {
    retreat(context);
  }
}

std::optional<Goal> Mission::next_goal(PlanningContext& context, const OperatorCommands& commands) {
  const std::optional<Roadmap::Edge> way_home = approach_to(home_.position);
  // The way home may yet show something new.
  const bool may_explore = !turned_back_ || turned_back_->status == ExplorationStatus::complete;
  if (may_explore && commands.is_recalled) {
    turned_back_ = {ExplorationStatus::recalled, "the robot was called home"};
  } else if (may_explore && way_home && is_time_to_turn_back(way_home->length)) {
    turned_back_ = turned_back_.value_or(
        Ending{ExplorationStatus::time_limit, "the robot turned back to be home in time"});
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
    if (!turned_back_ && (!way_home || !is_sure_of_roadmap())) return std::nullopt;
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

// Teammates' maps keep coming, so in a team the roadmap may never catch up.
bool Mission::is_done_waiting_for_roadmap() const {
  constexpr double kLongestWait = 1;  // as `waiting_` counts it
  return roadmap_.is_settled() || (with_teammates_maps_ && waiting_ > kLongestWait);
}

bool Mission::is_time_to_turn_back(double distance_home) const {
  constexpr double kMeanSpeedShare = 0.75;
  const Vehicle& vehicle = config_.vehicle;
  const double turning = vehicle.is_wheeled() ? 12 * vehicle.turn_radius / vehicle.max_speed : 0;
  const double reserve =
      turning + 3 * vehicle.max_speed / vehicle.max_acceleration + 2 * (replan_at_ - time_);
  return config_.return_home && config_.time_limit > 0 &&
         time_ + distance_home / (kMeanSpeedShare * vehicle.max_speed) + reserve >=
             config_.time_limit;
}

void Mission::adopt(Goal goal) {
  const double voxel = navigator_->map().resolution();
  const bool is_same = goal_ && (goal_->place.position - goal.place.position).norm() < 2 * voxel;
  const bool path_will_do =
      is_same &&
      (path_ends_at_goal_ || length_of(navigator_->path()) > kPathHorizon * roadmap_.spacing() / 2);
  if (goal.decision.action != last_logged_.action ||
      (goal.decision.goal - last_logged_.goal).norm() >= 2 * voxel) {
    goal.decision.time = time_;
    decisions_.push_back(last_logged_ = goal.decision);
  }
  goal_ = std::move(goal);
  if (!path_will_do) set_off(*goal_);
  if (goal_) goal_->path.clear();
}

// Only the next stretch of a long way is made into a path.
void Mission::set_off(const Goal& goal) {
  path_ends_at_goal_ = true;
  if (!goal.path.empty()) return navigator_->follow(goal.path);
  const std::optional<Roadmap::Edge> approach = approach_to(goal.place.position);
  if (!approach) return is_waiting_for_teammates() ? goal_.reset() : give_up_goal();
  std::vector<size_t> route = routes_.route_to(approach->to);
  const double horizon = kPathHorizon * roadmap_.spacing();
  if (approach->length <= horizon) {
    if (const auto path = navigator_->path_to(goal.place.position))
      return navigator_->follow(*path);
    if (is_waiting_for_teammates()) return goal_.reset();
    roadmap_.penalise(route);
    return give_up_goal();
  }
  while (route.size() > 1 && routes_.distance_to(route.back()) > horizon) route.pop_back();
  path_ends_at_goal_ = false;
  if (const auto path = navigator_->path_to(roadmap_.position_of(route.back())))
    return navigator_->follow(*path);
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
  // Another way had better be much longer before this one is tried again.
  constexpr double kPenaltySpacings = 50;
  roadmap_.penalise(roadmap_.near(way_out->front(), roadmap_.spacing()), kPenaltySpacings);
  frontiers_.note_failure(context.belief.placements().anchored(last_logged_.goal));
  navigator_->back_along(*way_out);
  is_retreating_ = true;
  decisions_.push_back(
      last_logged_ =
          goal_at(way_out->back(), context, "retreat", "the map shows no way home").decision);
  decisions_.back().time = time_;
}

void Mission::end_if_stuck(const Vector3& position, double period) {
  constexpr double kStuckAfter = 5;     // s without a plan
  constexpr double kStalledAfter = 60;  // s with plans that get nowhere
  stalled_ += period;
  if ((position - last_progress_).norm() > 2 * navigator_->map().resolution()) {
    last_progress_ = position;
    stalled_ = 0;
  }
  const bool is_idle = navigator_->has_arrived() && !goal_ && !is_crowded_;
  // Catching up with the map is no sign of trouble, unless it never ends.
  waiting_ = is_idle ? waiting_ + period * (roadmap_.is_settled() ? 1 : 0.1) : 0;
  // A teammate that has come home first may stand in the way of the last few steps.
  if (!ended_ && turned_back_ && is_crowded_ && !is_waiting_for_teammates() &&
      (position - home_.position).norm() < kPathHorizon * roadmap_.spacing())
    ended_ = turned_back_;
  if (ended_) return;
  if (waiting_ > kStuckAfter || stalled_ > kStalledAfter + 2 * kPi / config_.vehicle.max_yaw_rate)
    ended_ = {ExplorationStatus::stuck, turned_back_ ? "no safe way leads home"
                                                     : "no safe way leads from where the robot is"};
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
