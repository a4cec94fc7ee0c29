#include "cenote/planner/internal/mission/mission.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/mission/avoidance.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

Mission::Mission(const ExplorerConfig& config, const Snapshot& snapshot, const Sensing& sensing,
                 uint64_t seed)
    : config_(config),
      first_sensing_(sensing),
      sensing_(sensing),
      seed_(seed),
      navigator_(make_navigator(config, snapshot.map.resolution(), pose_in(snapshot), sensing)),
      goal_selector_(make_goal_selector(config)),
      roadmap_(snapshot.map.resolution()),
      frontiers_(config, snapshot.map.resolution()),
      travelled_(2 * snapshot.map.resolution()),
      sonar_free_space_(snapshot.map.resolution()),
      home_(snapshot.belief.placements().anchored(pose_in(snapshot).translation())),
      revision_(snapshot.belief.placements().revision),
      world_from_track_(snapshot.world_from_track) {
  set_view(sensing.view);
  turn_left_ = first_turn();
}

Plan Mission::plan(const Snapshot& snapshot, const PlanInputs& inputs) {
  const Pose pose = pose_in(snapshot);
  const double period = inputs.period;
  const bool is_paused = inputs.commands.is_paused;
  take_in(snapshot, inputs);
  if (turn_left_ > 0 && !is_paused && !ended_) return look_round(period);
  leave_start(snapshot, inputs);
  check_progress(pose, snapshot.belief.placements(), period);

  // Replanning and updating the roadmap are both slow, so they take turns where they can.
  const bool awaits_turn =
      inputs.teammates &&
      time_ < kMission.start_interval * static_cast<double>(inputs.teammates->unplaced_seniors);
  const bool is_held = is_paused || ended_ || awaits_turn;
  const bool must_replan = !is_held && needs_plan(period);
  if (!must_replan || !has_updated_roadmap_) update_roadmap(snapshot.belief.placements());
  has_updated_roadmap_ = !must_replan;
  give_way(pose, period);
  if (is_held) hold();
  make_room_if_shut_in();
  if (must_replan) replan(snapshot, inputs.commands);

  end_if_stuck(pose.translation(), is_held ? 0 : period);
  Heading wanted = heading(pose, is_held);
  if (const auto room =
          room_before(traffic_, navigator_->path().front(), navigator_->root().velocity, config_))
    wanted.room_ahead = std::min(*room, wanted.room_ahead.value_or(*room));
  return steer(period, wanted);
}

// Brings the sensor's view, the vehicle's state, the map and the clock up to date.
void Mission::take_in(const Snapshot& snapshot, const PlanInputs& inputs) {
  const Belief& belief = snapshot.belief;
  if (!inputs.sensing.view.is_about(sensing_.view)) set_view(inputs.sensing.view);
  follow_closure(belief.placements());
  track(snapshot, inputs.sensing.elapsed);
  observe(snapshot, inputs.teammates);
  if (std::exchange(was_stopped_, false)) {
    navigator_->halt();
    goal_.reset();
  }
  time_ += inputs.period;
  if (inputs.teammates) watch_traffic(snapshot);
  if (landmark_search_.note(belief.latest_sightings(), belief.placements())) replan_at_ = time_;
  const bool has_time = config_.time_limit == 0 || time_ <= config_.time_limit + 1e-9;
  if (!has_time && !ended_) ended_ = {ExplorationStatus::time_limit, "the time ran out"};
}

bool Mission::needs_plan(double period) const {
  return !is_retreating_ &&
         (!goal_ || time_ >= replan_at_ || (has_updated_roadmap_ && is_about_to_slow_down(period)));
}

void Mission::hold() {
  goal_.reset();
  is_retreating_ = false;
  navigator_->brake();
}

void Mission::observe(const Snapshot& snapshot, const std::optional<Teammates>& teammates) {
  const Pose pose = pose_in(snapshot);
  Octree map = config_.view.is_sparse
                   ? sonar_free_space_.filled_in(snapshot.map, pose.translation(),
                                                 snapshot.belief.latest_beam_ends())
                   : snapshot.map;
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

// Until their maps have joined, robots cannot place what they tell each other.
void Mission::watch_traffic(const Snapshot& snapshot) {
  traffic_ = others_;
  if (config_.view.is_sparse) return;
  moving_objects_.update(snapshot.belief.latest_hits(), snapshot.world_from_body.translation(),
                         snapshot.map, time_);
  for (const MovingObjects::Object& object : moving_objects_.confirmed())
    traffic_.push_back(as_teammate(object, time_, navigator_->root()));
}

// Teammates pass by, so only paths take them for obstacles, and the roadmap does not.
void Mission::give_way(const Pose& world_from_body, double period) {
  if (traffic_.empty() && !is_crowded_) return;
  std::optional<Octree> crowded =
      with_teammates(with_teammates_maps_->map(), traffic_, world_from_body.translation(), config_);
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
         held_up_ < (std::ranges::min(traffic_, {}, distance).has_right_of_way ? 3 : 10);
}

// A loop closure moves the robot in the world, and what it planned from there moves with it.
void Mission::follow_closure(const Placements& placements) {
  if (std::exchange(revision_, placements.revision) == placements.revision) return;
  const Pose& world_from_track = placements.stretches.back().world_from_track;
  const Pose new_from_old =
      world_from_track * std::exchange(world_from_track_, world_from_track).inverse();
  navigator_->move(new_from_old);
  recent_views_.move(new_from_old);
  moving_objects_.move(new_from_old);
  roadmap_.carry(placements);
  frontiers_.carry(placements);
  travelled_.carry(placements);
  placements.carry(home_);
  doubt_.reset();
  goal_.reset();
}

void Mission::update_roadmap(const Placements& placements) {
  const Vector3 robot = navigator_->path().front();

  for (const Roadmap::Surroundings& found :
       roadmap_.update(*navigator_, placements, config_.view.range, kMission.nodes_for_a_scan))
    frontiers_.add(found, navigator_->map(), placements);
  if (config_.vehicle.is_wheeled())
    frontiers_.mark_passed(roadmap_.near(robot, 0.75 * roadmap_.spacing()));
  frontiers_.refresh(navigator_->map(), robot, kMission.views_for_a_scan);
}

void Mission::check_progress(const Pose& world_from_body, const Placements& placements,
                             double period) {
  if (!is_retreating_) travelled_.extend(placements.anchored(navigator_->path().front()));
  dwelt_ = navigator_->has_arrived() ? dwelt_ + period : 0;
  if (!navigator_->keep_safe()) {
    is_retreating_ = false;
    give_up_goal();
  }
  is_retreating_ = is_retreating_ && !navigator_->has_arrived();
  if (!goal_) return;
  const std::optional<View>& view = goal_->view;
  if (path_ends_at_goal_ && navigator_->has_arrived()) {
    const bool must_face = view && can_aim_sensor();
    if (must_face && std::abs(wrapped(view->yaw - sensor_yaw(world_from_body))) > kMission.facing)
      return;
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
    if (left.volume < kMission.spent_share * view->volume) goal_.reset();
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

void Mission::end_if_stuck(const Vector3& position, double period) {
  const bool is_idle = navigator_->has_arrived() && !goal_ && !is_crowded_;
  // Catching up with the map is no sign of trouble, unless it never ends.
  if (is_idle && !roadmap_.is_settled()) period /= 10;
  stalled_ += period;
  if ((position - last_progress_).norm() > 2 * navigator_->map().resolution()) {
    last_progress_ = position;
    stalled_ = 0;
  }
  waiting_ = is_idle ? waiting_ + period : 0;
  // A teammate that has come home first may stand in the way of the last few steps.
  if (!ended_ && turned_back_ && is_crowded_ && !is_waiting_for_teammates() &&
      (position - home_.position).norm() < kMission.path_horizon * roadmap_.spacing())
    ended_ = turned_back_;
  if (ended_) return;
  if (waiting_ > kMission.stuck_after ||
      stalled_ > kMission.stalled_after + 2 * kPi / config_.vehicle.max_yaw_rate)
    ended_ = {ExplorationStatus::stuck, turned_back_ ? "no safe way leads home"
                                                     : "no safe way leads from where the robot is"};
}

}  // namespace cenote
