#include "cenote/tools/bench/safety_benchmark.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "cenote/autonomy/internal/robot_access.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/results/mission_tables.hpp"
#include "cenote/drivers/settings/processors.hpp"
#include "cenote/drivers/settings/random_trial.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/sim/coverage.hpp"

namespace cenote {
namespace {

struct SafetyOutcome {
  ExplorationStatus status = ExplorationStatus::exploring;
  size_t collisions = 0;
  double least_gap = 0;  // m
  double seen = 0;       // share of the space that a drone could reach
};

// By a level all-round sensor, so that it tells only whether the robot got everywhere.
double share_seen(const World& world, const Settings& settings, Trajectory truth) {
  for (StampedPose& each : truth)
    each.pose = level_pose(each.pose * roof_offset(settings.explorer.vehicle), 0);
  const std::vector<Vector3> points = explorable_points(
      world, settings.explorer.bounds, truth.front().pose.translation(), Vehicle().radius);
  const std::vector<double> times = times_seen(world, points, {&truth, 1}, {});
  return static_cast<double>(
             std::ranges::count_if(times, [](double time) { return std::isfinite(time); })) /
         static_cast<double>(std::max<size_t>(times.size(), 1));
}

SafetyOutcome outcome_of(const Request& request, int number) {
  constexpr double kLongestRun = 600;  // s
  const std::vector<Assignment> trial = random_trial(number);
  Settings settings = simulation_settings_from(request, trial);
  const std::unique_ptr<World> world = world_of(settings);
  Simulator simulator(*world, simulator_config_of(settings), start_pose(*world, settings));
  Robot robot = RobotAccess::around(Slam(settings.slam));
  RobotAccess(robot).explore(settings.explorer, simulator.period(), kPatienceWhenSimulated);
  Plan plan;
  while (plan.status == ExplorationStatus::exploring && simulator.time() < kLongestRun) {
    plan = robot.step(simulator.sense()).plan;
    simulator.step(plan.command);
  }
  const SafetyOutcome outcome{plan.status, simulator.collisions(), simulator.least_gap(),
                              share_seen(*world, settings, simulator.truth())};
  std::string flags;
  for (const Assignment& each : trial) flags += fmt::format(" --set {}={}", each.key, each.value);
  fmt::print(stderr, "{}: {} after {:.0f} s, {} collisions, least gap {:.2f} m, {:.0f}% seen:{}\n",
             number, stop_reason_of(plan.status), simulator.time(), outcome.collisions,
             outcome.least_gap, 100 * outcome.seen, flags);
  return outcome;
}

}  // namespace

Facts run_safety_benchmark(const Request& request, int first, int count) {
  const tbb::global_control threads = use_processors(settings_from(request));
  std::vector<SafetyOutcome> outcomes(count);
  tbb::parallel_for(
      0, count,
      [&](int i) {
        tbb::task_arena(1).execute([&] { outcomes[i] = outcome_of(request, first + i); });
      },
      tbb::simple_partitioner());
  const auto ended = [&](ExplorationStatus status) {
    return std::ranges::count(outcomes, status, &SafetyOutcome::status);
  };
  std::vector<double> seen;
  for (const SafetyOutcome& outcome : outcomes) seen.push_back(outcome.seen);
  return {{"runs", count},
          {"complete", ended(ExplorationStatus::complete)},
          {"stuck", ended(ExplorationStatus::stuck)},
          {"unfinished", ended(ExplorationStatus::exploring)},
          {"runs_with_collisions",
           count - std::ranges::count(outcomes, size_t{0}, &SafetyOutcome::collisions)},
          {"least_gap_m", std::ranges::min(outcomes, {}, &SafetyOutcome::least_gap).least_gap},
          {"median_seen", percentile(seen, 0.5)},
          {"least_seen", std::ranges::min(seen)}};
}

}  // namespace cenote
