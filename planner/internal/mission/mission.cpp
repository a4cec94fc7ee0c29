#include "cenote/planner/internal/mission/mission.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/mission/avoidance.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/segslam/internal/changes/change_log.hpp"

namespace cenote {

Mission::Mission(const ExplorerConfig& config, Orders& orders, const Snapshot& snapshot,
                 const Sensing& sensing, uint64_t seed)
    : config_(config),
      orders_(orders),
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
      world_from_track_(snapshot.world_from_track),
      layers_(snapshot.map.resolution(), config, home_.position) {
  set_view(sensing.view);
  turn_left_ = first_turn();
}

Plan Mission::plan(const Snapshot& snapshot, const PlanInputs& inputs) {
  const Pose pose = pose_in(snapshot);
  const double period = inputs.period;
  const bool is_paused = orders_.is_paused();
  take_in(snapshot, inputs);
  if (turn_left_ > 0 && !is_paused && !ended_) return look_round(period);
  leave_start(snapshot, inputs);
  check_progress(pose, snapshot.belief.placements(), period);

  // Replanning and updating the roadmap are both slow, so they take turns where they can.
  const bool awaits_turn =
      inputs.teammates &&
      time_ < kMission.start_interval * static_cast<double>(inputs.teammates->unplaced_seniors);
  const bool is_held = is_paused || ended_ || awaits_turn || is_idle();
  const bool is_evading = time_ < evades_until_;
  const bool must_replan = !is_held && !is_evading && !follows() && needs_plan(period);
  if (!must_replan || !has_updated_roadmap_) update_roadmap(snapshot.belief.placements());
  has_updated_roadmap_ = !must_replan;
  give_way(pose, period);
  if (is_held && !is_evading) hold();
  make_room_if_shut_in();
  if (must_replan) replan(snapshot);

  end_if_stuck(pose.translation(), is_held || is_evading || follows() ? 0 : period);
  Heading wanted = heading(pose, is_held);
  if (const auto room =
          room_before(traffic_, navigator_->path().front(), navigator_->root().velocity, config_))
    wanted.room_ahead = std::min(*room, wanted.room_ahead.value_or(*room));
  if (leads()) lead_formation(pose, period, wanted);
  if (follows() && !is_held && !is_evading) follow_formation(pose, wanted);
  if (!is_paused && !ended_) evade(wanted);
  return steer(period, wanted);
}

// Brings the sensor's view, the vehicle's state, the map and the clock up to date.
void Mission::take_in(const Snapshot& snapshot, const PlanInputs& inputs) {
  const Belief& belief = snapshot.belief;
  if (!inputs.sensing.view.is_about(sensing_.view)) set_view(inputs.sensing.view);
  follow_closure(belief.placements());
  track(snapshot, inputs.sensing.elapsed);
  follow_orders(snapshot);
  take_in_changes(snapshot, inputs);
  if (std::exchange(was_stopped_, false)) {
    navigator_->halt();
    goal_.reset();
  }
  time_ += inputs.period;
  watch_traffic(snapshot);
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
  layers_.set_areas(orders_.areas(), pose.translation(),
                    outer_radius(config_.vehicle) + config_.safety_margin);
  // A shared map's floor is too rough for wheels to keep to their places on.
  const bool uses_shared =
      teammates && !(config_.vehicle.is_wheeled() && teammates->formation.size > 1);
  const Box news = layers_.update(map, uses_shared ? &teammates->map : nullptr);
  navigator_->observe(layers_.map(), pose);
  if (!teammates) return;
  is_in_team_ = true;
  others_ = teammates->others;
  role_ = teammates->formation;
  frontiers_.skip_close_looks();
  if (news.isEmpty()) return;
  roadmap_.notice_small_changes(navigator_->map(), news.center(), news.sizes().norm() / 2);
  frontiers_.mark_stale(news);
}

void Mission::take_in_changes(const Snapshot& snapshot, const PlanInputs& inputs) {
  const Placements& placements = snapshot.belief.placements();
  if (inputs.teammates) {
    for (const MapPatch& patch : inputs.teammates->patches) layers_.add(patch, placements);
  }
  layers_.check_patches(snapshot, sensing_.view, inputs.period);
  observe(snapshot, inputs.teammates);
  for (const Box& box : layers_.take_edits()) rethink_around(box, placements);
  // The robot's own changes are found again with every few scans.
  if (placements.newest_scan % kPatches.scans_between_rethinks != 0) return;
  for (const Box& box : snapshot.belief.changes().boxes(placements, placements.newest_scan))
    rethink_around(box, placements);
}

// A path that is still safe may no longer be the shortest.
void Mission::rethink_around(const Box& box, const Placements& placements) {
  std::vector<size_t> nodes =
      roadmap_.near(box.center(), box.sizes().norm() / 2 + 2 * roadmap_.spacing());
  const auto gap = [&](size_t node) { return box.exteriorDistance(roadmap_.position_of(node)); };
  std::erase_if(nodes, [&](size_t node) { return gap(node) > 2 * roadmap_.spacing(); });
  std::ranges::stable_sort(nodes, {}, gap);
  for (size_t i = 0; i < nodes.size(); ++i) {
    if (i >= kPatches.most_nodes) {
      roadmap_.mark_due(nodes[i]);
    } else {
      frontiers_.add(roadmap_.relink(nodes[i], *navigator_, placements), navigator_->map(),
                     placements);
    }
  }
  frontiers_.mark_stale(box);
  if (goal_ && !goal_->view) goal_.reset();
  replan_at_ = time_;
}

// A loop closure moves the robot in the world, and what it planned from there moves with it.
void Mission::follow_closure(const Placements& placements) {
  if (std::exchange(revision_, placements.revision) == placements.revision) return;
  const Pose& world_from_track = placements.stretches.back().world_from_track;
  const Pose new_from_old =
      world_from_track * std::exchange(world_from_track_, world_from_track).inverse();
  navigator_->move(new_from_old);
  recent_views_.move(new_from_old);
  formation_leader_.move(new_from_old);
  layers_.carry(placements);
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
  if (goal_->decision.action == "goal") return check_arrival(world_from_body);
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
  if (goal_ && goal_->decision.action == "goal" && roadmap_.is_settled()) ++failed_paths_;
  if (goal_ && path_ends_at_goal_) frontiers_.note_failure(goal_->place);
  goal_.reset();
}

void Mission::end_if_stuck(const Vector3& position, double period) {
  const bool is_at_a_loss = navigator_->has_arrived() && !goal_ && !is_crowded_;
  // Catching up with the map is no sign of trouble, unless it never ends.
  if (is_at_a_loss && !roadmap_.is_settled()) period /= 10;
  stalled_ += period;
  if ((position - last_progress_).norm() > 2 * navigator_->map().resolution()) {
    last_progress_ = position;
    stalled_ = 0;
  }
  waiting_ = is_at_a_loss ? waiting_ + period : 0;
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
