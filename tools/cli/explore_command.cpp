#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/progress.hpp"
#include "cenote/tools/cli/run.hpp"

namespace cenote {
namespace {

std::optional<Box> box_from(const std::vector<double>& numbers) {
  if (numbers.empty()) return std::nullopt;
  if (numbers.size() != 6) throw InputError("--bounds", "expected six numbers: x0,y0,z0,x1,y1,z1");
  const Box box(Vector3(numbers.data()), Vector3(&numbers[3]));
  if (box.sizes().minCoeff() <= 0) {
    throw InputError("--bounds", "each of x0,y0,z0 must be less than its x1,y1,z1");
  }
  return box;
}

Pose start_pose(const World& world, Settings& settings) {
  std::vector<double>& start = settings.explore.start;
  const std::optional<Box>& bounds = settings.explorer.bounds;
  const double radius = settings.explorer.vehicle.radius;
  if (start.empty()) {
    const bool from_origin = settings.explore.world.empty() && !bounds;
    const auto found = from_origin ? Vector3::Zero().eval()
                                   : find_start(world, bounds.value_or(world.bounds()), radius);
    if (!found) throw InputError("found no room for the vehicle in this world; pass --start x,y,z");
    start.assign(found->begin(), found->end());
    fmt::print(stderr, "starting at {},{},{}\n", start[0], start[1], start[2]);
  }
  if (start.size() != 3 && start.size() != 4)
    throw InputError("--start", "expected x,y,z or x,y,z,yaw");
  const Vector3 position(start.data());
  if (bounds && !grown(*bounds, -radius).contains(position)) {
    throw InputError("--start", "the vehicle does not start inside --bounds");
  }
  return level_pose(position, start.size() == 4 ? start[3] : 0);
}

struct Ending {
  std::string stop_reason;
  std::string detail;
  std::vector<double> plan_ms;
};

Ending fly(Run& run, Simulator& simulator, Explorer& explorer, double time_limit) {
  Progress progress;
  std::vector<double> plan_ms;
  while (true) {
    run.update(simulator.sense());
    const Stopwatch watch;
    const Plan plan = explorer.plan(run.slam(), simulator.period());
    plan_ms.push_back(1e3 * watch.seconds());

    if (plan.status == ExplorationStatus::complete) return {"complete", plan.reason, plan_ms};
    if (plan.status == ExplorationStatus::stuck) return {"stuck", plan.reason, plan_ms};
    if (Interruption::is_requested()) return {"interrupted", "asked to stop", plan_ms};
    if (time_limit > 0 && simulator.time() + simulator.period() > time_limit + 1e-9) {
      return {"time_limit", "the time ran out", plan_ms};
    }
    simulator.step(plan.command);

    if (!progress.is_due()) continue;
    const Octree& map = run.slam().live_map();
    const double volume =
        static_cast<double>(map.statistics().free_voxels) * std::pow(map.resolution(), 3);
    progress.show(time_limit > 0 ? std::optional(simulator.time() / time_limit) : std::nullopt,
                  fmt::format("{:.0f} s, {:.0f} m3 mapped, {:.1f}x real time", simulator.time(),
                              volume, simulator.time() / run.wall_seconds()));
  }
}

}  // namespace

int explore_command(const Request& request) {
  Settings settings = settings_from(request);
  ExploreSettings& explore = settings.explore;
  settings.explorer.bounds = box_from(explore.bounds);
  choose_defaults_for_simulation(settings);
  const std::unique_ptr<World> world = world_of(settings);
  const std::string title = explore.world.empty() ? "cave" : FilePath(explore.world).filename();
  explore.world = lasting_path(explore.world);
  Simulator simulator(*world, simulator_config_of(settings), start_pose(*world, settings));
  Explorer explorer(settings.explorer);

  Run run(request, settings, "explore");
  const Ending ending = fly(run, simulator, explorer, explore.time_limit);
  run.slam().finish();
  const auto error_of = [&](const Trajectory& estimate) {
    return trajectory_error(paired_by_time(estimate, simulator.truth(), 1e-6)).rms;
  };
  run.finish(title,
             {{"stop_reason", ending.stop_reason},
              {"stop_detail", ending.detail},
              {"simulated_s", simulator.time()},
              {"collisions", simulator.collisions()},
              {"least_gap_m", simulator.least_gap()},
              {"ate_m", error_of(run.slam().trajectory())},
              {"odometry_ate_m", error_of(simulator.odometry())},
              {"plan_ms_p99", percentile(ending.plan_ms, 0.99)}},
             {{"odometry", simulator.odometry()}, {"truth", simulator.truth()}});
  return ending.stop_reason == "stuck" ? kExitFailed : kExitDone;
}

}  // namespace cenote
