#include "cenote/drivers/commands/team_exploration.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/results/curve_tables.hpp"
#include "cenote/drivers/results/mission_tables.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/runs/checkpoint_timer.hpp"
#include "cenote/drivers/runs/progress.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/drivers/sim/built_in_worlds.hpp"
#include "cenote/drivers/sim/coverage.hpp"
#include "cenote/drivers/teams/dispatch_results.hpp"
#include "cenote/drivers/teams/team_folder.hpp"
#include "cenote/drivers/teams/team_simulation.hpp"
#include "cenote/drivers/teams/team_viewer.hpp"

namespace cenote {
namespace {

using SimulatedMember = TeamSimulation::SimulatedMember;

void check_suits_a_team(const Request& request, const Settings& settings) {
  if (!request.record.empty()) throw InputError("--record", "works with one robot only");
  if (!settings.earlier_run.empty()) throw InputError("--compare", "works with one robot only");
  if (!settings.localize.map.empty()) throw InputError("--prior", "works with one robot only");
  if (settings.slam.method == Method::known_poses)
    throw InputError("slam.method", "known_poses keeps no segments for a team to share");
  if (std::ssize(settings.explore.fail_at) > settings.explore.robots)
    throw InputError("explore.fail_at", "has more times than there are robots");
  if (!settings.explore.knows_starts &&
      (settings.explorer.bounds || settings.explore.fix_seconds > 0 ||
       !settings.mission.keep_out.empty()))
    throw InputError(
        "explore.known_starts",
        "a robot that does not know where it starts cannot use bounds, areas or fixes");
}

std::string ending_of(const SimulatedMember& simulated) {
  if (simulated.has_failed) return "failed";
  return stop_reason_of(simulated.plan.status);
}

// One robot that finds nothing left speaks for all, since it had their maps.
// So does a formation's leader.
std::string ending_of_team(const TeamSimulation& simulation, Formation formation) {
  const SimulatedMember& first = simulation.simulated_members().front();
  if (formation != Formation::none && !first.has_failed) return ending_of(first);
  for (const char* ending : {"interrupted", "complete", "time_limit"}) {
    if (std::ranges::any_of(simulation.simulated_members(),
                            [&](const SimulatedMember& each) { return ending_of(each) == ending; }))
      return ending;
  }
  return "stuck";
}

Facts facts_of_team(const TeamSimulation& simulation, LocalTeam& local_team) {
  size_t collisions = 0;
  size_t bytes = 0;
  size_t dropped = 0;
  double least_gap = std::numeric_limits<double>::infinity();
  double path = 0;
  double farthest_from_start = 0;
  std::vector<double> plan_ms;
  std::map<std::string, size_t> endings;
  for (size_t i = 0; i < local_team.participants.size(); ++i) {
    const SimulatedMember& simulated = simulation.simulated_members()[i];
    collisions += simulated.simulator.collisions();
    least_gap = std::min(least_gap, simulated.simulator.least_gap());
    bytes += local_team.participants[i].teamwork.member().traffic().bytes_sent;
    dropped += local_team.participants[i].teamwork.member().traffic().dropped;
    std::ranges::copy(simulated.plan_ms, std::back_inserter(plan_ms));
    const Trajectory& truth = simulated.simulator.truth();
    path += path_length(truth);
    farthest_from_start =
        std::max(farthest_from_start,
                 (truth.back().pose.translation() - truth.front().pose.translation()).norm());
    ++endings[ending_of(simulated)];
  }
  std::string detail;
  for (const auto& [ending, count] : endings)
    detail += fmt::format("{}{} {}", detail.empty() ? "" : ", ", count, ending);
  const double robot_seconds =
      static_cast<double>(local_team.participants.size()) * std::max(simulation.time(), 1.0);
  return {
      {"stop_reason", ending_of_team(simulation, local_team.reference_member().config().formation)},
      {"stop_detail", detail},
      {"simulated_s", simulation.time()},
      {"path_m", path},
      {"distance_from_start_m", farthest_from_start},
      {"collisions", collisions},
      {"least_gap_m", least_gap},
      {"least_separation_m", simulation.least_separation()},
      {"traffic_kb_s", static_cast<double>(bytes) / 1e3 / robot_seconds},
      {"dropped_messages", dropped},
      {"plan_ms_p50", percentile(plan_ms, 0.5)},
      {"plan_ms_p99", percentile(plan_ms, 0.99)}};
}

}  // namespace

Facts explore_as_team(const Request& request, Settings settings, SavedRun* saved) {
  const Stopwatch wall;
  check_suits_a_team(request, settings);
  std::string& name = settings.explore.world;
  const std::string title = name.empty() ? "cave" : FilePath(name).filename();
  const tbb::global_control threads = use_processors(settings);
  const std::unique_ptr<World> world = world_of(settings);
  const Pose start = start_pose(*world, settings);
  add_base_tags(settings, start);
  if (built_in_world(name) == nullptr) name = lasting_path(name);
  if (saved != nullptr)
    saved->reconcile(
        settings,
        {"seed", "explore.robot", "explore.sensor", "explore.start", "explore.drift",
         "explore.dynamics", "explore.known_starts", "explore.station", "explore.bounds", "sensor.",
         "vehicle.", "planner.strategy", "team.sharing", "explore.walkers", "mission.base_led"});
  LocalTeam local_team = saved != nullptr
                             ? LocalTeam(*saved, settings.team.config)
                             : LocalTeam({settings.slam.resolution, settings.slam.motion.value()},
                                         settings.team.config);
  TeamSimulation simulation(*world, settings, start, local_team,
                            saved != nullptr ? saved->settings().mission : MissionSettings());
  const FilePath folder = claimed_folder(request, "explore", folder_of(saved));
  const Interruption interruption;
  TeamViewer window(request, title, settings.mission.accepts_commands);
  const auto stored = [&] {
    simulation.store();
    RunRecord record{"team", toml_of(fields_of(settings))};
    record.has_ended = simulation.has_ended();
    record.wall_seconds = wall.seconds() + (saved != nullptr ? saved->record().wall_seconds : 0);
    for (const SimulatedMember& simulated : simulation.simulated_members())
      std::ranges::copy(simulated.update_ms, std::back_inserter(record.update_ms));
    return record;
  };

  CheckpointTimer checkpoints(settings.checkpoint_seconds);
  Progress progress;
  Pacer pacer(settings);
  do {
    simulation.step();
    window.attend(local_team);
    pacer.wait(1 / settings.sensor.rate);
    if (progress.is_due())
      progress.show(std::nullopt,
                    fmt::format("{:.0f} s, {} robots at work, {} submaps", simulation.time(),
                                std::ranges::count_if(simulation.simulated_members(),
                                                      &SimulatedMember::is_active),
                                local_team.reference_member().database().contents.size()));
    if (checkpoints.is_due()) checkpoints.run([&] { local_team.checkpoint(folder, stored()); });
  } while (!simulation.has_ended() && !Interruption::is_requested());

  Facts facts = facts_of_team(simulation, local_team);
  local_team.settle(simulation.now());
  append(facts, errors_of(local_team.landmarks(), settings.tags));
  const std::vector<GoalReport> goals = local_team.participants.front().robot.goals();
  const std::optional<team::Dispatcher>& dispatcher = simulation.dispatcher();
  append(facts, dispatcher ? assignment_facts(*dispatcher) : goal_facts(goals));
  std::optional<Coverage> coverage;
  if (settings.explore.measures_coverage) {
    std::vector<const Simulator*> robots;
    for (const SimulatedMember& each : simulation.simulated_members())
      robots.push_back(&each.simulator);
    coverage.emplace(*world, settings.explorer.bounds, robots);
    append(facts, coverage_facts(*coverage, simulation.time()));
  }
  Scene scene = write_team_folder(folder, local_team, stored(), title, facts, request.reporter);
  if (coverage) write_file(folder / "coverage.csv", coverage_table(*coverage, simulation.time()));
  for (size_t i = 0; i < local_team.participants.size(); ++i)
    write_file(
        folder / local_team.participants[i].teamwork.member().identity().name / "decisions.csv",
        decision_table(simulation.simulated_members()[i].decisions, settings.explorer.map_samples));
  if (dispatcher || !goals.empty())
    write_file(folder / "goals.csv",
               dispatcher ? assignment_table(*dispatcher)
                          : goal_table(goals, ending_of(simulation.simulated_members().front())));
  return window.close(std::move(scene));
}

}  // namespace cenote
