#include "cenote/drivers/commands/commands.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/commands/relocation.hpp"
#include "cenote/drivers/commands/team_exploration.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/results/curve_tables.hpp"
#include "cenote/drivers/results/mission_tables.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/runs/progress.hpp"
#include "cenote/drivers/runs/recording.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/mission_setup.hpp"
#include "cenote/drivers/sim/built_in_worlds.hpp"
#include "cenote/drivers/sim/coverage.hpp"
#include "cenote/drivers/sim/trail_check.hpp"
#include "cenote/planner/internal/explorer_access.hpp"

namespace cenote {
namespace {

struct MissionLog {
  std::string stop_reason = "interrupted";
  std::string detail = "asked to stop";
  std::vector<double> plan_ms;
  std::vector<Decision> decisions;
  std::optional<VelocityCommand> command;  // planned, but not yet carried out

  void reopen() {
    stop_reason = MissionLog().stop_reason;
    detail = MissionLog().detail;
  }
  void archive(Archive& archive) {
    archive(stop_reason, detail, plan_ms, decisions);
    archive.maybe(command, [&](VelocityCommand& each) { archive(each.linear, each.yaw_rate); });
  }
};

struct Simulation {
  Simulator simulator;
  ExplorerConfig config;
  TrailCheck trails;

  MissionLog log = {};
  std::optional<Relocation> relocation = std::nullopt;
  Recording recording = {};

  // The time that relocation took counts towards the limit.
  void begin_exploring(Robot& robot) {
    if (relocation && config.time_limit > 0)
      config.time_limit = std::max(config.time_limit - relocation->seconds, 1e-3);
    RobotAccess(robot).explore(config, simulator.period(), kPatienceWhenSimulated);
  }

  RobotStep take(Frame frame, Run& run) {
    recording.add(frame);
    trails.add(frame, simulator);
    if (relocation)
      frame.odometry_from_body = relocation->map_from_odometry * *frame.odometry_from_body;
    return run.step(std::move(frame));
  }

  void archive(Archive& archive, Robot& robot) {
    archive(simulator, log);
    if (archive.version() >= 2) archive(relocation);
    if (archive.is_loading()) begin_exploring(robot);
    RobotAccess(robot).archive(archive);
  }
};

// A time limit holds for the part of the run that it was given for, unless that was cut short.
Settings resumed_settings(const Request& request, const SavedRun& saved) {
  if (saved.record().command != "explore" && saved.record().command != "team")
    throw InputError(saved.path(), "is from a replay, which has no simulation to go on with");
  std::vector<Assignment> base = saved.assignments();
  if (saved.record().has_ended) base.push_back({"explore.time_limit", "0", saved.path()});
  Settings settings = simulation_settings_from(request, base);
  // The world's file may have moved.
  const FilePath world = saved.settings().explore.world;
  if (FilePath(settings.explore.world).filename() != world.filename())
    throw InputError(saved.path(), "is from another world: " +
                                       (world.empty() ? "the default cave" : world.string()));
  return settings;
}

void show_progress(Progress& progress, Run& run, double time, double time_limit) {
  const Octree& map = run.slam().live_map();
  const double volume =
      static_cast<double>(map.statistics().free_voxels) * std::pow(map.resolution(), 3);
  progress.show(time_limit > 0 ? std::optional(time / time_limit) : std::nullopt,
                fmt::format("{:.0f} s, {:.0f} m3 mapped, {:.1f}x real time", time, volume,
                            time / run.wall_seconds()));
}

// Of the sum of some series, over the latest scans that are in all of them.
Fact::Numbers means_by_tenth(std::initializer_list<std::span<const double>> series) {
  Fact::Numbers means(10, 0);
  const size_t count = std::ranges::min_element(series, {}, &std::span<const double>::size)->size();
  for (const std::span<const double> each : series) {
    for (size_t i = 0; i < count; ++i)
      means[10 * i / count] += each.last(count)[i] * 10 / static_cast<double>(count);
  }
  return means;
}

// SLAM then maps the way there too, in the prior map's frame.
void find_place(Simulation& simulation, Run& run, const World& world, const Settings& settings) {
  Relocation& found =
      simulation.relocation.emplace(relocate(simulation.simulator, world, settings));
  if (found.has_converged) {
    fmt::print(stderr, "converged after {:.0f} s\n", found.seconds);
  } else {
    warn(fmt::format("lost in the prior map, since {}", found.doubt));
  }
  for (Frame& frame : std::exchange(found.frames, {})) simulation.take(std::move(frame), run);
  simulation.log.decisions = found.decisions;
  if (settings.localize.then_explore) return;
  simulation.take(simulation.simulator.sense(), run);
  simulation.log.stop_reason = found.has_converged ? "complete" : "stuck";
  simulation.log.detail = found.has_converged ? "the robot knows where it is" : found.doubt;
}

void carry_out(Simulation& simulation, Run& run, const Settings& settings) {
  Simulator& simulator = simulation.simulator;
  MissionLog& log = simulation.log;

  Progress progress;
  Pacer pacer(settings);
  run.controls().report_outcomes(run.robot());
  while (log.stop_reason == "interrupted" && !(log.command && Interruption::is_requested())) {
    if (log.command) simulator.step(*log.command);
    const RobotStep step = simulation.take(simulator.sense(), run);
    const Plan& plan = step.plan;
    log.plan_ms.push_back(step.plan_ms);
    for (const Decision& decision : plan.decisions)
      log.decisions.emplace_back(decision).time +=
          simulation.relocation ? simulation.relocation->seconds : 0;

    log.command = plan.command;
    if (plan.status != ExplorationStatus::exploring) {
      log.stop_reason = stop_reason_of(plan.status);
      log.detail = plan.reason;
    }
    run.controls().report_outcomes(run.robot());
    run.checkpoint_if_due();
    pacer.wait(simulator.period());
    if (progress.is_due())
      show_progress(progress, run, simulator.time(), settings.explorer.time_limit);
  }
}

}  // namespace

Facts explore(const Request& request) {
  const std::unique_ptr<SavedRun> saved = run_to_resume(request);
  Settings settings = saved ? resumed_settings(request, *saved) : simulation_settings_from(request);
  if (settings.mission.accepts_commands && !request.view) {
    settings.mission.accepts_commands = false;
    note("a simulation takes commands only through --view; `cenote simulate` has ROS topics");
  }
  check_mission(settings);
  if (settings.explore.robots > 1) return explore_as_team(request, settings, saved.get());
  check_recording(request, settings);
  std::string& name = settings.explore.world;
  const std::unique_ptr<World> world = world_of(settings);
  const std::string title = name.empty() ? "cave" : FilePath(name).filename();
  const Pose start = start_pose(*world, settings);
  Simulation simulation{{*world, simulator_config_of(settings), start},
                        explorer_config_of(settings),
                        TrailCheck(settings.slam.resolution)};
  if (built_in_world(name) == nullptr) name = lasting_path(name);
  std::string& prior = settings.localize.map;
  if (!saved && !prior.empty() && prior != "chart") read_prior(prior = lasting_path(prior));
  if (saved)
    saved->reconcile(settings, {"seed", "explore.robot", "explore.sensor", "explore.start",
                                "explore.drift", "explore.dynamics", "explore.walkers", "sensor.",
                                "vehicle.", "planner.strategy"});

  Run run(request, settings, saved ? saved->record() : RunRecord{"explore"}, saved.get());
  if (saved) simulation.archive(saved->rest(), run.robot());
  const Settings before = saved ? saved->settings() : Settings();
  if (saved && (simulation.log.stop_reason == "time_limit"
                    ? before.explorer.time_limit != settings.explorer.time_limit
                    : before.mission.goals != settings.mission.goals))
    simulation.log.reopen();
  if (!request.record.empty()) {
    require_vacant(request.record, request);  // Only now, since it may be in the run's folder.
    simulation.recording.open(request.record);
  }
  if (!saved && !prior.empty()) find_place(simulation, run, *world, settings);
  if (!saved) simulation.begin_exploring(run.robot());
  give_orders(run.robot(), settings.mission, before.mission);
  const bool is_paused = settings.mission.accepts_commands && settings.live.starts_paused;
  RobotAccess(run.robot())
      .orders()
      ->obey({is_paused ? Command::Verb::pause : Command::Verb::resume});
  const auto report_content = [&] {
    return ReportContent{
        title,
        {{"odometry", simulation.simulator.odometry()}, {"truth", simulation.simulator.truth()}},
        simulation.log.decisions,
        simulation.log.plan_ms};
  };
  run.begin(report_content, [&](Archive& archive) { simulation.archive(archive, run.robot()); });
  carry_out(simulation, run, settings);
  const Simulator& simulator = simulation.simulator;
  const MissionLog& log = simulation.log;
  const std::vector<Frontier> frontiers = run.robot().frontiers_left();
  run.end(log.stop_reason != "interrupted");
  const Trajectory& truth = simulator.truth();
  const auto error_of = [&](const Trajectory& estimate) {
    return trajectory_error(paired_by_time(estimate, truth, 1e-6)).rms;
  };
  const auto last_error_of = [&](const Trajectory& estimate) {
    return (estimate.back().pose.translation() - truth.back().pose.translation()).norm();
  };
  Facts facts{{"stop_reason", log.stop_reason},
              {"stop_detail", log.detail},
              {"simulated_s", simulator.time()},
              {"frontiers_left", frontiers.size()},
              {"distance_from_start_m",
               (truth.back().pose.translation() - truth.front().pose.translation()).norm()},
              {"collisions", simulator.collisions()},
              {"least_gap_m", simulator.least_gap()},
              {"ate_m", error_of(run.slam().trajectory())},
              {"odometry_ate_m", error_of(simulator.odometry())},
              {"loop_error_m", last_error_of(run.slam().trajectory())},
              {"odometry_loop_error_m", last_error_of(simulator.odometry())},
              {"plan_ms_p50", percentile(log.plan_ms, 0.5)},
              {"plan_ms_p99", percentile(log.plan_ms, 0.99)},
              {"plan_ms_by_tenth", means_by_tenth({log.plan_ms})},
              {"scan_ms_by_tenth", means_by_tenth({run.update_ms(), log.plan_ms})}};
  if (settings.explorer.vehicle.is_wheeled()) facts.emplace_back("falls", simulator.falls());
  if (settings.explore.walkers > 0)
    append(facts, {{"trail_voxels", simulation.trails.voxels()},
                   {"trail_share_free", simulation.trails.share_free(run.slam().global_map())}});
  append(facts, errors_of(run.slam().landmarks(), settings.tags));
  if (simulation.relocation) append(facts, simulation.relocation->facts());
  std::vector<std::pair<std::string, std::string>> tables{
      {"decisions.csv", decision_table(log.decisions, settings.explorer.map_samples)},
      {"frontiers.csv", frontier_table(frontiers)}};
  if (settings.explore.measures_coverage) {
    const Coverage coverage(*world, settings.explorer.bounds, std::array{&simulator});
    append(facts, coverage_facts(coverage, simulator.time()));
    tables.emplace_back("coverage.csv", coverage_table(coverage, simulator.time()));
  }
  Facts summary = run.finish(facts, tables);
  simulation.recording.close();
  return summary;
}

}  // namespace cenote
