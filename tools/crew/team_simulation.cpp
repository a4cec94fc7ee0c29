#include "cenote/tools/crew/team_simulation.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/planner/internal/resumption.hpp"

namespace cenote {

TeamSimulation::TeamSimulation(const World& world, const Settings& settings, const Pose& start,
                               Crew& crew)
    : settings_(settings),
      crew_(crew),
      radio_(settings.radio, settings.slam.seed),
      bodies_(team_starts(world, settings.explorer.vehicle, settings.explorer.bounds, start,
                          settings.explore.robots)),
      station_position_(bodies_.front().translation()) {
  constexpr double kSecondsToMeet = 5;
  constexpr double kGoldenAngle = 2.39996;  // rad; no two headings are then alike
  const bool is_new = crew.hands.empty();
  for (size_t i = 0; i < bodies_.size(); ++i) {
    Settings own = settings;
    if (i > 0) own.slam.seed = Random(settings.slam.seed, Stream::member, i, 1).bits() >> 1;
    auto shared = std::make_unique<SharedWorld>(world, own.explorer.vehicle, bodies_, i);
    const World& seen = *shared;
    Mission& mission = missions_.emplace_back(
        Mission{std::move(shared), {seen, simulator_config_of(own), bodies_[i]}});
    // The first robot's frame is the world's in any case, so that the results are in that.
    if (i > 0 && !settings.explore.knows_starts)
      mission.own_from_odometry =
          level_pose(Vector3::Zero(), kGoldenAngle * static_cast<double>(i)) *
          Eigen::Translation3d(-bodies_[i].translation().cwiseProduct(Vector3(1, 1, 0)));
    Crew::Hand& hand = is_new ? crew.enlist(own, Slam(own.slam)) : crew.hands.at(i);
    hand.teamwork.begin(mission.own_from_odometry * bodies_[i],
                        settings.explore.knows_starts ? std::optional(bodies_[i]) : std::nullopt);
    RobotAccess(hand.robot).explore(own.explorer, period(), kPatienceWhenSimulated);
    RobotAccess(hand.robot).join(hand.teamwork);
  }
  if (is_new && settings.explore.has_station)
    crew.add_station(station_identity(
        team::member_id_from(Random(settings.slam.seed, Stream::member, 0, 1).bits()), "station",
        0));
  if (!is_new)
    team::read_from(
        crew.own_state, kStateName, [&](Archive& in) { archive(in); }, crew.own_state_version);
  while (now() < kSecondsToMeet) tick(false);
  for (size_t i = 0; i < missions_.size() && !is_new; ++i) {
    crew.hands[i].teamwork.set_time(now());
    crew.hands[i].teamwork.company(crew.hands[i].slam(), true);
  }
}

double TeamSimulation::time() const {
  double latest = 0;
  for (const Mission& mission : missions_) latest = std::max(latest, mission.simulator.time());
  return latest;
}

void TeamSimulation::step() {
  const std::vector<double>& fail_at = settings_.explore.fail_at;
  for (size_t i = 0; i < std::min(fail_at.size(), missions_.size()); ++i)
    missions_[i].has_failed |= fail_at[i] > 0 && time() >= fail_at[i];
  move_bodies();
  tick(true);
}

void TeamSimulation::move_bodies() {
  for (size_t i = 0; i < missions_.size(); ++i) {
    Mission& mission = missions_[i];
    if (mission.is_active() && mission.has_begun) mission.simulator.step(mission.plan.command);
    bodies_[i] = mission.simulator.truth().back().pose;
    for (size_t other = 0; other < i; ++other)
      least_separation_ = std::min(
          least_separation_, (bodies_[i].translation() - bodies_[other].translation()).norm());
  }
}

void TeamSimulation::add_ranges_to_teammates(size_t robot, Frame& frame) const {
  Random random(settings_.slam.seed, Stream::ranging, missions_[robot].simulator.truth().size(),
                robot + 1);
  for (size_t other = 0; other < missions_.size(); ++other) {
    if (other == robot || missions_[other].has_failed) continue;
    const double distance = (bodies_[other].translation() - bodies_[robot].translation()).norm();
    const std::string& name = crew_.hands[other].teamwork.member().identity().name;
    if (const auto range = range_to(name, distance, settings_.ranging, random))
      frame.readings.ranges.push_back(*range);
  }
}

void TeamSimulation::think(size_t robot) {
  Mission& mission = missions_[robot];
  Crew::Hand& hand = crew_.hands[robot];
  Frame frame = mission.simulator.sense();
  frame.odometry_from_body = mission.own_from_odometry * *frame.odometry_from_body;
  if (settings_.ranging.between_robots) add_ranges_to_teammates(robot, frame);
  RobotStep step = hand.robot.step(std::move(frame));
  mission.update_ms.push_back(step.update_ms);
  mission.plan_ms.push_back(step.plan_ms);
  mission.plan = std::move(step.plan);
  std::ranges::copy(mission.plan.decisions, std::back_inserter(mission.decisions));
  mission.has_begun = true;
}

// A robot that has come home still talks. One that has failed does nothing at all.
void TeamSimulation::tick(bool robots_act) {
  ++ticks_;
  const std::vector<team::Member*> members = crew_.members();
  const std::vector<Radio::Delivery> arrivals = radio_.arrivals(now());
  std::vector<std::vector<team::Packet>> said(members.size());
  tbb::parallel_for(size_t{0}, members.size(), [&](size_t i) {
    if (i < missions_.size() && missions_[i].has_failed) return;
    for (const Radio::Delivery& each : arrivals) {
      if (each.listener == i) members[i]->receive(*each.bytes, now());
    }
    if (i < missions_.size()) {
      Crew::Hand& hand = crew_.hands[i];
      hand.teamwork.set_time(now());
      if (robots_act && missions_[i].is_active()) {
        think(i);
      } else {
        if (robots_act) hand.teamwork.share(hand.slam());
        hand.teamwork.announce(hand.slam(), &missions_[i].plan, std::nullopt);
      }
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
  crew_.own_state = team::bytes_of([&](Archive& out) { archive(out); });
  crew_.own_state_version = Archive::kNewestVersion;
  for (size_t i = 0; i < missions_.size(); ++i)
    crew_.hands[i].references = {{"odometry", missions_[i].simulator.odometry()},
                                 {"truth", missions_[i].simulator.truth()}};
}

// A time limit that has run out ends only the stint that it was given for.
void TeamSimulation::archive(Archive& archive) {
  archive(least_separation_);
  for (size_t i = 0; i < missions_.size(); ++i) {
    Mission& each = missions_[i];
    archive(each.simulator, each.has_begun, each.has_failed, each.decisions, each.update_ms,
            each.plan_ms, each.plan.reason, each.plan.command.linear, each.plan.command.yaw_rate);
    archive.choice(each.plan.status, ExplorationStatus::recalled);
    RobotAccess(crew_.hands.at(i).robot).archive(archive);
    if (!archive.is_loading()) continue;
    bodies_[i] = each.simulator.truth().back().pose;
    const double limit = settings_.explorer.time_limit;
    if (each.plan.status == ExplorationStatus::time_limit &&
        (limit == 0 || limit > each.simulator.time()))
      each.plan.status = ExplorationStatus::exploring;
  }
}

}  // namespace cenote
