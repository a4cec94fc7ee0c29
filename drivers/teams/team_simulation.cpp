#include "cenote/drivers/teams/team_simulation.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/settings/mission_setup.hpp"
#include "cenote/planner/internal/explorer_access.hpp"

namespace cenote {

void add_base_tags(Settings& settings, const Pose& start) {
  constexpr double kSeparation = 1;  // m
  constexpr double kLeastRange = 6;
  TagConfig& tags = settings.tags;
  if (!settings.mission.is_base_led || settings.explore.knows_starts) return;
  tags.identify_range = std::max(tags.identify_range, kLeastRange);
  if (tags.places.size() >= 6) return;
  tags.places.clear();
  for (const double side : {-0.5, 0.5}) {
    const Vector3 place =
        start * (roof_offset(settings.explorer.vehicle) + kSeparation * Vector3(-0.5, side, 0));
    for (const double part : place) tags.places.push_back(std::round(1e3 * part) / 1e3);
  }
}

TeamSimulation::TeamSimulation(const World& world, const Settings& settings, const Pose& start,
                               LocalTeam& local_team, const MissionSettings& before)
    : settings_(settings),
      local_team_(local_team),
      radio_(settings.radio, settings.slam.seed),
      bodies_(team_starts(world, settings.explorer.vehicle, settings.explorer.bounds, start,
                          settings.explore.robots)),
      station_position_(bodies_.front().translation()) {
  constexpr double kSecondsToMeet = 5;
  constexpr double kGoldenAngle = 2.39996;  // rad; no two headings are then alike
  const bool is_new = local_team.participants.empty();
  for (size_t i = 0; i < bodies_.size(); ++i) {
    Settings own = settings;
    if (i > 0) own.slam.seed = Random(settings.slam.seed, Stream::member, i, 1).bits() >> 1;
    auto shared = std::make_unique<SharedWorld>(world, own.explorer.vehicle, bodies_, i);
    const World& seen = *shared;
    SimulatorConfig config = simulator_config_of(own);
    config.changes.seed = settings.slam.seed;
    SimulatedMember& simulated =
        simulated_.emplace_back(SimulatedMember{std::move(shared), {seen, config, bodies_[i]}});
    // The first robot's frame is the world's in any case, so that the results are in that,
    // unless the base gives the frame.
    if ((i > 0 || settings.mission.is_base_led) && !settings.explore.knows_starts)
      simulated.own_from_odometry =
          level_pose(Vector3::Zero(),
                     kGoldenAngle * static_cast<double>(i > 0 ? i : bodies_.size())) *
          Eigen::Translation3d(-bodies_[i].translation().cwiseProduct(Vector3(1, 1, 0)));
    LocalTeam::Participant& participant =
        is_new ? local_team.add_robot(own, Slam(own.slam)) : local_team.participants.at(i);
    participant.teamwork.begin(
        simulated.own_from_odometry * bodies_[i],
        settings.explore.knows_starts ? std::optional(bodies_[i]) : std::nullopt);
    RobotAccess(participant.robot)
        .explore(explorer_config_of(own), period(), kPatienceWhenSimulated);
    RobotAccess(participant.robot).join(participant.teamwork);
  }
  if (is_new && settings.explore.has_station)
    local_team.add_station(station_identity(
        team::member_id_from(Random(settings.slam.seed, Stream::member, 0, 1).bits()), "station",
        0));
  if (!is_new)
    team::read_from(
        local_team.own_state, kStateName, [&](Archive& in) { archive(in); },
        local_team.own_state_version);
  set_up_mission(before);
  while (now() < kSecondsToMeet) tick(false);
  for (size_t i = 0; i < simulated_.size() && !is_new; ++i) {
    local_team.participants[i].teamwork.set_time(now());
    local_team.participants[i].teamwork.teammates_map(local_team.participants[i].slam(), true);
  }
}

// The key never leaves this process. Goals are for the first robot, or for the station that leads.
void TeamSimulation::set_up_mission(const MissionSettings& before) {
  const MissionSettings& mission = settings_.mission;
  const team::TeamKey key(team::TeamKey::new_secret(), "the simulation's key");
  for (LocalTeam::Participant& participant : local_team_.participants) {
    const bool gets_goals =
        &participant == &local_team_.participants.front() && !mission.is_base_led;
    MissionSettings own = mission;
    if (!gets_goals) own.goals = before.goals;
    if (!settings_.explore.knows_starts && !gets_goals) own.keep_out = before.keep_out;
    give_orders(participant.robot, own, before);
    participant.teamwork.set_key(
        key, mission.is_base_led || settings_.team.config.formation != Formation::none);
    const std::vector<double>& tags = settings_.tags.places;
    if (mission.is_base_led && !settings_.explore.knows_starts)
      participant.teamwork.find_start_by(
          {{tag_name(0), Vector3(&tags.at(0))}, {tag_name(1), Vector3(&tags.at(3))}});
  }
  if (mission.is_base_led)
    dispatcher_.emplace(local_team_.station.value(), key, settings_.explorer,
                        mission.goals != before.goals ? goals_of(mission) : Path());
}

double TeamSimulation::time() const {
  double latest = 0;
  for (const SimulatedMember& simulated : simulated_)
    latest = std::max(latest, simulated.simulator.time());
  return latest;
}

void TeamSimulation::step() {
  const std::vector<double>& fail_at = settings_.explore.fail_at;
  for (size_t i = 0; i < std::min(fail_at.size(), simulated_.size()); ++i)
    simulated_[i].has_failed |= fail_at[i] > 0 && time() >= fail_at[i];
  move_bodies();
  tick(true);
}

void TeamSimulation::move_bodies() {
  for (size_t i = 0; i < simulated_.size(); ++i) {
    SimulatedMember& simulated = simulated_[i];
    if (simulated.is_active() && simulated.has_begun)
      simulated.simulator.step(simulated.plan.command);
    bodies_[i] = simulated.simulator.truth().back().pose;
    for (size_t other = 0; other < i; ++other)
      least_separation_ = std::min(
          least_separation_, (bodies_[i].translation() - bodies_[other].translation()).norm());
  }
}

void TeamSimulation::add_ranges_to_teammates(size_t robot, Frame& frame) const {
  Random random(settings_.slam.seed, Stream::ranging, simulated_[robot].simulator.truth().size(),
                robot + 1);
  for (size_t other = 0; other < simulated_.size(); ++other) {
    if (other == robot || simulated_[other].has_failed) continue;
    const double distance = (bodies_[other].translation() - bodies_[robot].translation()).norm();
    const std::string& name = local_team_.participants[other].teamwork.member().identity().name;
    if (const auto range = range_to(name, distance, settings_.ranging, random))
      frame.readings.ranges.push_back(*range);
  }
}

void TeamSimulation::step_robot(size_t robot) {
  SimulatedMember& simulated = simulated_[robot];
  LocalTeam::Participant& participant = local_team_.participants[robot];
  Frame frame = simulated.simulator.sense();
  frame.odometry_from_body = simulated.own_from_odometry * *frame.odometry_from_body;
  if (settings_.ranging.between_robots) add_ranges_to_teammates(robot, frame);
  RobotStep step = participant.robot.step(std::move(frame));
  simulated.update_ms.push_back(step.update_ms);
  simulated.plan_ms.push_back(step.plan_ms);
  simulated.plan = std::move(step.plan);
  std::ranges::copy(simulated.plan.decisions, std::back_inserter(simulated.decisions));
  simulated.has_begun = true;
}

// A robot that has come home still talks. One that has failed does nothing at all.
void TeamSimulation::tick(bool robots_act) {
  ++ticks_;
  const std::vector<team::Member*> members = local_team_.members();
  const std::vector<Radio::Delivery> arrivals = radio_.arrivals(now());
  std::vector<std::vector<team::Packet>> said(members.size());
  tbb::parallel_for(size_t{0}, members.size(), [&](size_t i) {
    if (i < simulated_.size() && simulated_[i].has_failed) return;
    for (const Radio::Delivery& each : arrivals) {
      if (each.listener == i) members[i]->receive(*each.bytes, now());
    }
    if (i < simulated_.size()) {
      LocalTeam::Participant& participant = local_team_.participants[i];
      participant.teamwork.set_time(now());
      if (robots_act && simulated_[i].is_active()) {
        step_robot(i);
      } else {
        if (robots_act) participant.teamwork.share(participant.slam());
        participant.teamwork.announce(
            participant.slam(), &simulated_[i].plan,
            ExplorerAccess::report(*RobotAccess(participant.robot).explorer()));
      }
    } else if (dispatcher_ && robots_act) {
      dispatcher_->step(*members[i], now());
    }
    said[i] = members[i]->step(now());
  });
  std::vector<Vector3> positions;
  for (size_t i = 0; i < members.size(); ++i)
    positions.emplace_back(i < bodies_.size() ? bodies_[i].translation() : station_position_);
  for (size_t i = 0; i < members.size(); ++i)
    radio_.broadcast(i, std::move(said[i]), positions, now());
}

void TeamSimulation::store() {
  local_team_.own_state = team::bytes_of([&](Archive& out) { archive(out); });
  local_team_.own_state_version = Archive::kNewestVersion;
  for (size_t i = 0; i < simulated_.size(); ++i)
    local_team_.participants[i].references = {{"odometry", simulated_[i].simulator.odometry()},
                                              {"truth", simulated_[i].simulator.truth()}};
}

// A time limit that has run out ends only the part of the run that it was given for.
void TeamSimulation::archive(Archive& archive) {
  archive(least_separation_);
  for (size_t i = 0; i < simulated_.size(); ++i) {
    SimulatedMember& each = simulated_[i];
    archive(each.simulator, each.has_begun, each.has_failed, each.decisions, each.update_ms,
            each.plan_ms, each.plan.reason, each.plan.command.linear, each.plan.command.yaw_rate);
    archive.choice(each.plan.status, ExplorationStatus::recalled);
    RobotAccess(local_team_.participants.at(i).robot).archive(archive);
    if (!archive.is_loading()) continue;
    bodies_[i] = each.simulator.truth().back().pose;
    const double limit = settings_.explorer.time_limit;
    if (each.plan.status == ExplorationStatus::time_limit &&
        (limit == 0 || limit > each.simulator.time()))
      each.plan.status = ExplorationStatus::exploring;
  }
}

}  // namespace cenote
