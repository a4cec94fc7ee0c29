#include "cenote/tools/cli/explore_command.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/sim/built_in_worlds.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/mission_tables.hpp"
#include "cenote/tools/cli/progress.hpp"
#include "cenote/tools/cli/run.hpp"

namespace cenote {
namespace {

Pose start_pose(const World& world, Settings& settings) {
  std::vector<double>& start = settings.explore.start;
  const std::optional<Box>& bounds = settings.explorer.bounds;
  const Vehicle& vehicle = settings.explorer.vehicle;
  const double radius = vehicle.is_wheeled() ? vehicle.length / 2 : vehicle.radius;
  const BuiltInWorld* built_in = built_in_world(settings.explore.world);
  if (start.empty() && built_in != nullptr &&
      (!bounds || bounds->contains(Vector3(built_in->start.data()))))
    start.assign(built_in->start.begin(), built_in->start.end());
  if (start.empty()) {
    const auto found = find_start(world, bounds.value_or(world.bounds()), radius);
    if (!found) throw InputError("found no room for the vehicle in this world; pass --start x,y,z");
    start.assign(found->begin(), found->end());
    fmt::print(stderr, "starting at {},{},{}\n", start[0], start[1], start[2]);
  }
  if (start.size() != 3 && start.size() != 4)
    throw InputError("--start", "expected x,y,z or x,y,z,yaw");
  const Vector3 position(start.data());
  if (bounds && !grown(*bounds, vehicle.is_wheeled() ? 0 : -radius).contains(position)) {
    throw InputError("--start", "the vehicle does not start inside --bounds");
  }
  return level_pose(position, start.size() == 4 ? start[3] : 0);
}

struct MissionLog {
  std::string stop_reason = "interrupted";
  std::string detail = "asked to stop";
  std::vector<double> plan_ms;
  std::vector<Decision> decisions;
};

void show_progress(Progress& progress, Run& run, double time, double time_limit) {
  const Octree& map = run.slam().live_map();
  const double volume =
      static_cast<double>(map.statistics().free_voxels) * std::pow(map.resolution(), 3);
  progress.show(time_limit > 0 ? std::optional(time / time_limit) : std::nullopt,
                fmt::format("{:.0f} s, {:.0f} m3 mapped, {:.1f}x real time", time, volume,
                            time / run.wall_seconds()));
}

MissionLog carry_out(Run& run, Simulator& simulator, Explorer& explorer, double time_limit) {
  constexpr std::array kStopReasons{"", "complete", "stuck", "time_limit", "interrupted"};
  Progress progress;
  MissionLog log;
  while (true) {
    run.update(simulator.sense());
    const Stopwatch watch;
    const Plan plan = explorer.plan(run.slam(), simulator.period());
    log.plan_ms.push_back(1e3 * watch.seconds());
    log.decisions.insert(log.decisions.end(), plan.decisions.begin(), plan.decisions.end());
    if (plan.status != ExplorationStatus::exploring) {
      log.stop_reason = kStopReasons.at(static_cast<size_t>(plan.status));
      log.detail = plan.reason;
      return log;
    }
    if (Interruption::is_requested()) return log;
    simulator.step(plan.command);
    if (progress.is_due()) show_progress(progress, run, simulator.time(), time_limit);
  }
}

}  // namespace

Facts explore(const Request& request) {
  Settings settings = simulation_settings_from(request);
  std::string& name = settings.explore.world;
  const std::unique_ptr<World> world = world_of(settings);
  const std::string title = name.empty() ? "cave" : FilePath(name).filename();
  Simulator simulator(*world, simulator_config_of(settings), start_pose(*world, settings));
  if (built_in_world(name) == nullptr) name = lasting_path(name);
  Explorer explorer(settings.explorer);

  Run run(request, settings, "explore");
  const MissionLog log = carry_out(run, simulator, explorer, settings.explorer.time_limit);
  const std::vector<Frontier> frontiers = explorer.frontiers_left();
  run.slam().finish();
  const Trajectory& truth = simulator.truth();
  const auto error_of = [&](const Trajectory& estimate) {
    return trajectory_error(paired_by_time(estimate, truth, 1e-6)).rms;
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
              {"plan_ms_p50", percentile(log.plan_ms, 0.5)},
              {"plan_ms_p99", percentile(log.plan_ms, 0.99)}};
  if (settings.explorer.vehicle.is_wheeled()) facts.emplace_back("falls", simulator.falls());
  return run.finish(
      title, facts, {{"odometry", simulator.odometry()}, {"truth", truth}},
      {{"decisions.csv", decision_table(log.decisions, settings.explorer.map_samples)},
       {"frontiers.csv", frontier_table(frontiers)}});
}

int explore_command(const Request& request) {
  const Facts summary = explore(request);
  print(summary, request.json);
  return std::get<std::string>(value_of(summary, "stop_reason")) == "stuck" ? kExitFailed
                                                                            : kExitDone;
}

}  // namespace cenote
