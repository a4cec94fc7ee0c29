#include "cenote/tools/bench/ablation_benchmark.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <numeric>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/settings/processors.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/drivers/sim/route_flight.hpp"
#include "cenote/filter/internal/particles/consistency.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/tools/bench/ablation_cases.hpp"

namespace cenote {
namespace {

struct RunOutcome {
  double error = 0;        // m, RMS after a rigid fit
  double final_error = 0;  // m, with no fit
  double nees = 0;
  double seconds = 0;  // of SLAM's work

  double lost() const { return error > 1 ? 1 : 0; }
};

// The defaults, and then the simpler side if there is one.
using Sides = std::vector<RunOutcome>;

RunOutcome judged(Slam& slam, const Simulator& simulator) {
  constexpr size_t kCloudSize = 2000;
  slam.finish();
  const std::vector<PosePair> scans = paired_by_time(slam.trajectory(), simulator.truth(), 1e-6);
  const auto& [estimate, truth] = scans.back();
  return {trajectory_error(scans).rms, (estimate.translation() - truth.translation()).norm(),
          nees_of(Belief(slam).pose_samples(kCloudSize), truth)};
}

Sides flown(const std::vector<Settings>& sides, const Path& route) {
  const std::unique_ptr<World> world = world_of(sides.front());
  RouteFlight flight(*world, simulator_config_of(sides.front()), route);
  std::vector<Frame> frames;
  flight.fly_lap([&](const Frame& frame) { frames.push_back(frame); });
  Sides outcomes;
  for (const Settings& settings : sides) {
    const Stopwatch watch;
    Slam slam(settings.slam);
    for (const Frame& frame : frames) slam.update(frame);
    const double seconds = watch.seconds();
    outcomes.emplace_back(judged(slam, flight.simulator())).seconds = seconds;
  }
  return outcomes;
}

Sides sides_of(const AblationCase& ablated, Request request, int seed) {
  std::vector<Assignment> defaults;
  for (const std::string& pair : ablated.settings) defaults.push_back(assignment_of(pair));
  request.assignments.push_back({"seed", std::to_string(seed), "--seeds"});
  std::vector<Settings> settings{simulation_settings_from(request, defaults)};
  for (const std::string& pair : ablated.ablation)
    request.assignments.push_back(assignment_of(pair));
  if (!ablated.ablation.empty()) settings.push_back(simulation_settings_from(request, defaults));
  return flown(settings, ablated.route(seed));
}

using Figure = std::function<double(const RunOutcome&)>;

double sum_of(std::span<const Sides> runs, size_t side, const Figure& figure) {
  return std::accumulate(runs.begin(), runs.end(), 0.0,
                         [&](double sum, const Sides& each) { return sum + figure(each[side]); });
}

// The 95% interval of the defaults' mean over the other side's, by resampling the pairs.
Fact::Numbers ratio_interval(std::span<const Sides> runs, const Figure& figure) {
  constexpr int kResamples = 2000;
  Random random(0, Stream::trial);
  std::vector<double> ratios;
  std::vector<Sides> drawn(runs.size());
  for (int i = 0; i < kResamples; ++i) {
    for (Sides& each : drawn) each = runs[random.index(runs.size())];
    if (const double other = sum_of(drawn, 1, figure); other > 0)
      ratios.push_back(sum_of(drawn, 0, figure) / other);
  }
  return {percentile(ratios, 0.025), percentile(ratios, 0.975)};
}

Facts summary_of(const AblationCase& ablated, std::span<const Sides> runs) {
  const auto count = static_cast<double>(runs.size());
  const auto each_side = [&](const Figure& figure, double divisor) {
    Fact::Numbers values;
    for (size_t side = 0; side < runs.front().size(); ++side)
      values.push_back(sum_of(runs, side, figure) / divisor);
    return values;
  };
  Facts facts{{"case", ablated.name}};
  const auto compare = [&](const std::string& key, const Figure& figure) {
    const Fact::Numbers means = each_side(figure, count);
    facts.emplace_back(key, means);
    if (means.size() < 2) return;
    facts.emplace_back(key + "_ratio", means[0] / means[1]);
    facts.emplace_back(key + "_ratio_interval", ratio_interval(runs, figure));
  };
  compare("error_m", &RunOutcome::error);
  compare("final_error_m", &RunOutcome::final_error);
  compare("slam_s", &RunOutcome::seconds);
  facts.emplace_back("lost_runs", each_side(&RunOutcome::lost, 1));
  const auto [low, high] = nees_bounds(runs.size());
  append(facts, {{"mean_nees", each_side(&RunOutcome::nees, count)},
                 {"nees_bounds", Fact::Numbers{low, high}}});
  return facts;
}

std::vector<AblationCase> cases_named(const std::vector<std::string>& names) {
  std::vector<AblationCase> all = ablation_cases();
  if (names.empty()) return all;
  std::vector<AblationCase> chosen;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(all, name, &AblationCase::name);
    if (found == all.end()) {
      std::string known;
      for (const AblationCase& each : all) known += " " + each.name;
      throw InputError("--cases", name + " is not one of:" + known);
    }
    chosen.push_back(*found);
  }
  return chosen;
}

}  // namespace

std::vector<Facts> run_ablation_benchmark(const Request& request,
                                          const std::vector<std::string>& names,
                                          const std::vector<std::string>& ablation, int first_seed,
                                          int seeds) {
  const tbb::global_control threads = use_processors(settings_from(request));
  std::vector<Facts> columns;
  for (AblationCase& ablated : cases_named(names)) {
    ablated.ablation.insert(ablated.ablation.end(), ablation.begin(), ablation.end());
    std::vector<Sides> runs(seeds);
    const auto run = [&](int i) {
      tbb::task_arena(1).execute([&] { runs[i] = sides_of(ablated, request, first_seed + i); });
      std::string line = fmt::format("{} seed {}", ablated.name, first_seed + i);
      for (const RunOutcome& each : runs[i])
        line += fmt::format("; error {:.3f} m, {:.3f} m at the end, NEES {:.1f}, {:.1f} s",
                            each.error, each.final_error, each.nees, each.seconds);
      fmt::print(stderr, "{}\n", line);
    };
    tbb::parallel_for(0, seeds, run, tbb::simple_partitioner());
    columns.push_back(summary_of(ablated, runs));
  }
  return columns;
}

}  // namespace cenote
