#include "cenote/tools/bench/explore_benchmark.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/drivers/sim/coverage.hpp"
#include "cenote/tools/report/line_chart.hpp"

namespace cenote {
namespace {

struct Trial {
  Facts summary;
  std::vector<double> times_seen;  // rising

  double number(const std::string& key) const { return number_of(summary, key); }
  double seen_by(double time) const {
    return static_cast<double>(std::ranges::upper_bound(times_seen, time) - times_seen.begin()) /
           static_cast<double>(times_seen.size());
  }
  double seen() const { return seen_by(number("simulated_s")); }
  double time_to_95() const { return times_seen[times_seen.size() * 95 / 100]; }
  double times_real_time() const { return number("simulated_s") / number("wall_s"); }
};

Trial trial_of(Request request, const std::string& strategy, int seed) {
  request.assignments.push_back({"planner.strategy", strategy, "--strategies"});
  request.assignments.push_back({"seed", std::to_string(seed), "--seeds"});
  Settings settings = simulation_settings_from(request);
  const FilePath folder = FilePath(request.out) / fmt::format("{}-{}", strategy, seed);
  const FilePath stamp = folder / "asked.toml";
  const std::string asked = toml_of(fields_of(settings));
  if (request.force || !exists(stamp) || read_text(stamp) != asked) {
    request.out = folder;
    request.force = exists(stamp) || request.force;
    if (std::get<std::string>(value_of(explore(request), "stop_reason")) == "interrupted")
      throw std::runtime_error("interrupted");
    write_file(stamp, asked);
  }
  const std::unique_ptr<World> world = world_of(settings);
  std::vector<Trajectory> truths;
  for (int robot = 0; robot < settings.explore.robots; ++robot) {
    const std::string own = settings.explore.robots > 1 ? fmt::format("robot{}", robot) : "";
    truths.push_back(read_poses(folder / own / "truth.tum").poses);
  }
  const std::vector<Vector3> points =
      explorable_points(*world, settings.explorer.bounds, truths[0][0].pose.translation(),
                        settings.explorer.vehicle.radius);
  return {read_facts(folder / "summary.json"),
          times_seen(*world, points, truths, settings.explorer.view)};
}

template <typename Figure>
double median_of(const std::vector<Trial>& trials, Figure&& figure) {
  std::vector<double> values;
  for (const Trial& trial : trials) values.push_back(std::invoke(figure, trial));
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

Facts medians_of(const std::string& strategy, const std::vector<Trial>& trials) {
  Facts facts{{"strategy", strategy},
              {"time_to_95_s", median_of(trials, &Trial::time_to_95)},
              {"seen", median_of(trials, &Trial::seen)}};
  for (const std::string key :
       {"simulated_s", "path_m", "ate_m", "distance_from_start_m", "plan_ms_p99"})
    facts.emplace_back(key,
                       median_of(trials, [&](const Trial& trial) { return trial.number(key); }));
  facts.emplace_back("times_real_time", median_of(trials, &Trial::times_real_time));
  facts.emplace_back("runs_with_collisions", std::ranges::count_if(trials, [](const Trial& trial) {
                       return trial.number("collisions") > 0;
                     }));
  return facts;
}

std::string row_of(const std::string& strategy, int seed, const Trial& trial) {
  return fmt::format(
      "{},{},{},{:.1f},{:.4f},{:.1f},{:.3f},{},{:.2f},{:.1f},{:.1f}\n", strategy, seed,
      std::get<std::string>(value_of(trial.summary, "stop_reason")), trial.time_to_95(),
      trial.seen(), trial.number("simulated_s"), trial.number("ate_m"), trial.number("collisions"),
      trial.number("distance_from_start_m"), trial.number("plan_ms_p99"), trial.times_real_time());
}

Curve coverage_curve(const std::string& strategy, const std::vector<Trial>& trials) {
  constexpr int kSteps = 200;
  const double end =
      median_of(trials, [](const Trial& trial) { return trial.number("simulated_s"); });
  Curve curve{strategy, {}};
  for (int step = 0; step <= kSteps; ++step) {
    const double time = end * step / kSteps;
    curve.points.emplace_back(
        time, 100 * median_of(trials, [&](const Trial& trial) { return trial.seen_by(time); }));
  }
  return curve;
}

}  // namespace

std::vector<Facts> run_explore_benchmark(const Request& request,
                                         const std::vector<std::string>& strategies, int first_seed,
                                         int seeds) {
  std::vector<Facts> medians;
  std::vector<Curve> curves;
  std::string runs =
      "strategy,seed,stop_reason,time_to_95_s,seen,simulated_s,ate_m,collisions,distance_from_"
      "start_m,plan_ms_p99,times_real_time\n";
  std::string coverage = "strategy,time_s,seen_percent\n";
  for (const std::string& strategy : strategies) {
    std::vector<Trial> trials;
    for (int seed = first_seed; seed < first_seed + seeds; ++seed) {
      const std::string row =
          row_of(strategy, seed, trials.emplace_back(trial_of(request, strategy, seed)));
      fmt::print(stderr, "{}", row);
      runs += row;
    }
    medians.push_back(medians_of(strategy, trials));
    for (const Eigen::Vector2d& point :
         curves.emplace_back(coverage_curve(strategy, trials)).points)
      coverage += fmt::format("{},{:.1f},{:.2f}\n", strategy, point.x(), point.y());
  }
  const FilePath folder = request.out;
  write_file(folder / "runs.csv", runs);
  write_file(folder / "coverage.csv", coverage);
  write_file(folder / "coverage.png",
             line_charts({{fmt::format("% of the space seen, median of {} seeds", seeds), curves}},
                         "simulated seconds"));
  return medians;
}

}  // namespace cenote
