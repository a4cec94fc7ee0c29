#include "cenote/tools/bench/operations_benchmark.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/settings/mission_setup.hpp"
#include "cenote/drivers/sim/buildings.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/teams/team_simulation.hpp"

namespace cenote {
namespace {

Settings trial_settings(const Request& request, const std::vector<std::string>& pairs) {
  std::vector<Assignment> base;
  std::ranges::transform(pairs, std::back_inserter(base), assignment_of);
  return simulation_settings_from(request, base);
}

// A wall along x = 0 has a door at y = -4, and ends at y = 8. A screen hides the door from the
// west.
Mesh walled_yard() {
  return mesh_of_boxes({{Vector3(-12, -6, 0), Vector3(8, 10, 2.4)},
                        {Vector3(0, -6, 0), Vector3(0.2, -4.7, 2.4)},
                        {Vector3(0, -3.3, 0), Vector3(0.2, 8, 2.4)},
                        {Vector3(-3.2, -6, 0), Vector3(-3, -1, 2.4)},
                        {Vector3(-8, 4, 0), Vector3(-7.5, 4.5, 2.4)},
                        {Vector3(5, 3, 0), Vector3(5.5, 3.5, 2.4)}});
}

class TrialRobot {
 public:
  TrialRobot(const World& world, const Settings& settings, const Pose& start)
      : simulator(world, simulator_config_of(settings), start),
        robot({settings.slam, explorer_config_of(settings), simulator.period()}) {}

  // Returns whether it goes on.
  bool step() {
    const Plan plan = robot.step(simulator.sense()).plan;
    simulator.step(plan.command);
    return plan.status == ExplorationStatus::exploring;
  }

  Simulator simulator;
  Robot robot;
};

}  // namespace

Facts run_door_trial(const Request& request, bool opens) {
  constexpr double kSetsOff = 45;  // s, by when the teammate is behind the door
  constexpr double kChanges = kSetsOff + 0.7;
  constexpr double kWatched = 3;
  const Settings settings = trial_settings(
      request, {"explore.robots=2", "explore.station=true", "mission.accept_commands=true",
                fmt::format("explore.doors=0.05,-4.7,0,0.15,-3.3,2.4,{},{}", opens ? 0 : kChanges,
                            opens ? kChanges : 1e9)});
  const auto world = make_mesh_world(walled_yard());
  LocalTeam team({settings.slam.resolution, settings.slam.motion.value()}, settings.team.config);
  TeamSimulation simulation(*world, settings, level_pose({-10.5, -4.5, 1.2}, 0), team);
  Robot& leader = team.participants[0].robot;
  leader.go_to({});
  team.participants[1].robot.go_to({{-1.5, -2, 1.2}, {-1, 9, 1.2}, {2, 9, 1.2}, {3, -2.5, 1.2}});

  // Both ways lead north-east at first.
  const auto heads_for_door = [&] {
    const Vector3 end = simulation.simulated_members()[0].plan.path.back();
    return end.y() < end.x() + 5.5;
  };
  const team::MemberId parked = team.participants[0].teamwork.member().identity().id;
  std::pair<size_t, team::Bytes> last_heard;
  double heard_at = 0;
  double longest_silence = 0;
  std::optional<double> reroute;
  bool was_on_old_route = false;
  while (simulation.time() < kChanges + kWatched) {
    if (simulation.time() >= kSetsOff && leader.goals().empty()) leader.go_to({{6, -4, 1.2}});
    simulation.step();
    const double now = simulation.time();
    if (now <= kChanges) was_on_old_route = heads_for_door() != opens;
    if (now > kChanges && !reroute && heads_for_door() == opens) reroute = now - kChanges;
    const auto& open = team.station->peer_table().neighbours().at(parked).open_submap;
    const auto maps = static_cast<size_t>(
        std::ranges::count(team.station->database().contents, parked,
                           [](const auto& entry) { return entry.first.author; }));
    const std::pair heard{maps, open ? open->cells : nullptr};
    if (std::exchange(last_heard, heard) != heard) heard_at = now;
    if (now < kSetsOff) longest_silence = std::max(longest_silence, now - heard_at);
  }
  Facts facts{{"teammate_in_place",
               team.participants[1].robot.goals().back().outcome == GoalReport::Outcome::arrived},
              {"was_on_old_route", was_on_old_route},
              {"rerouted", reroute ? 1 : 0},
              {"longest_silence_s", longest_silence}};
  if (reroute) facts.emplace_back("reroute_s", *reroute);
  return facts;
}

// A first run finds the closure, and the place on the robot's way that it moves most. The second is
// the same run up to there.
Facts run_moved_goal_trial(const Request& request) {
  constexpr double kLongestRun = 300;  // s
  Settings settings = trial_settings(request, {"explore.world=figure-eight", "explore.drift=severe",
                                               "planner.strategy=gain", "sensor.range=3"});
  const auto world = world_of(settings);
  const Pose start = start_pose(*world, settings);
  TrialRobot first(*world, settings, start);
  std::vector<AnchoredPoint> way;
  AnchoredPoint spot;
  double moved = 0;
  while (moved < 1 && first.simulator.time() < kLongestRun && first.step()) {
    const Placements& placements = Belief(first.robot.slam()).placements();
    for (AnchoredPoint& place : way) {
      const double shift = (placements.position_of(place) - place.position).norm();
      // The robot's own surroundings move as much, but it must have to go back.
      if (shift > moved && place.scan + 50 < placements.newest_scan) {
        moved = shift;
        spot = place;
      }
      placements.carry(place);
    }
    way.push_back(placements.anchored(first.robot.slam().world_from_body().translation()));
  }
  Facts facts{{"moved_m", moved}};
  if (moved < 1) return facts;

  TrialRobot second(*world, settings, start);
  while (second.robot.slam().scan_count() + 2 < way.size()) second.step();
  second.robot.go_to({spot.position});
  while (second.simulator.time() < 2 * kLongestRun && second.step()) continue;
  const Trajectory& truth = second.simulator.truth();
  facts.emplace_back(
      "miss_m", (truth.back().pose.translation() - truth[spot.scan].pose.translation()).norm());
  // The miss has three parts: the goal's place in the map, the steering, and the robot's own pose.
  const GoalReport goal = second.robot.goals().back();
  const Trajectory path = second.robot.slam().trajectory();
  facts.emplace_back("goal_off_its_scan_m",
                     (goal.position - path[spot.scan].pose.translation()).norm());
  facts.emplace_back("robot_off_goal_m", (goal.position - path.back().pose.translation()).norm());
  facts.emplace_back("goal_moved_m", (goal.position - spot.position).norm());
  facts.emplace_back("reason", goal.reason);
  return facts;
}

}  // namespace cenote
