#include "cenote/tools/bench/explore_benchmark.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <sstream>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/child_process.hpp"
#include "cenote/drivers/files/file_io.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/tools/report/line_chart.hpp"

namespace cenote {
namespace {

class ExploringTrial {
 public:
  explicit ExploringTrial(const FilePath& run) : summary_(read_facts(run / "summary.json")) {
    summary_.emplace_back("times_real_time", number("simulated_s") / number("wall_s"));
    if (std::ranges::count(summary_, "time_to_95_s", &Fact::key) == 0)
      summary_.emplace_back("time_to_95_s", std::numeric_limits<double>::infinity());
    std::istringstream table(read_bytes(run / "coverage.csv"));
    std::string header;
    char comma = 0;
    table >> header;
    for (double time = 0, seen = 0; table >> time >> comma >> seen;) seen_[time] = seen;
  }

  double number(const std::string& key) const { return number_of(summary_, key); }
  std::string stop_reason() const {
    return std::get<std::string>(value_of(summary_, "stop_reason"));
  }
  double seen_by(double time) const { return std::prev(seen_.upper_bound(time))->second; }

 private:
  Facts summary_;
  std::map<double, double> seen_{{0, 0}};
};

std::string spec_of(const Request& request, const std::vector<std::string>& strategies,
                    int first_seed, int seeds) {
  std::map<std::string, std::string> settings;
  if (!request.config_file.empty()) {
    for (const Assignment& each : read_toml(request.config_file)) settings[each.key] = each.value;
  }
  for (const Assignment& each : request.assignments) settings[each.key] = each.value;
  settings.erase("seed");
  if (settings["threads"].empty() || settings["threads"] == "0") settings.erase("threads");
  settings["explore.coverage"] = "true";
  // A spec's paths start from its own folder.
  for (const char* key : {"explore.world", "localize.map"}) {
    if (std::filesystem::is_regular_file(settings[key]))
      settings[key] = lasting_path(settings[key]);
  }
  std::string spec = fmt::format(
      "worlds = [{{ name = \"world\" }}]\nseeds = {{ first = {}, count = {} }}\n"
      "grid.planner.strategy = [{:?}]\n[settings]\n",
      first_seed, seeds, fmt::join(strategies, ", "));
  for (const auto& [key, text] : settings) spec += fmt::format("{:?} = {:?}\n", key, text);
  return spec;
}

// Returns each run's folder, by strategy and then by seed.
std::vector<FilePath> run_spec(const FilePath& spec, bool force) {
  const FilePath folder = spec.parent_path();
  const FilePath program = std::filesystem::read_symlink("/proc/self/exe").parent_path() / "cenote";
  std::vector<std::string> words{program, "trials", spec, "--out", folder, "--keep-runs", "--json"};
  if (force) words.emplace_back("--force");
  constexpr size_t kLongestReply = 1 << 16;
  if (ChildProcess(words).read(kLongestReply).find("\"failed\": 0,") == std::string::npos)
    throw InputError(spec, "its trials failed");
  std::istringstream timings(read_bytes(folder / "timings.csv"));
  std::vector<FilePath> runs;
  std::string row;
  std::getline(timings, row);
  while (std::getline(timings >> std::ws, row, '\r'))
    runs.push_back(FilePath("runs") / row.substr(row.rfind(',') + 1));
  return runs;
}

template <typename Figure>
double median_of(const std::vector<ExploringTrial>& trials, const Figure& figure) {
  std::vector<double> values;
  std::ranges::transform(trials, std::back_inserter(values), figure);
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

Facts medians_of(const std::string& strategy, const std::vector<ExploringTrial>& trials) {
  Facts facts{{"strategy", strategy}};
  for (const char* key : {"time_to_95_s", "seen", "simulated_s", "path_m", "ate_m",
                          "distance_from_start_m", "plan_ms_p99", "times_real_time"})
    facts.emplace_back(key, median_of(trials, [&](const auto& each) { return each.number(key); }));
  facts.emplace_back("runs_with_collisions", std::ranges::count_if(trials, [](const auto& each) {
                       return each.number("collisions") > 0;
                     }));
  return facts;
}

Curve coverage_curve(const std::string& strategy, const std::vector<ExploringTrial>& trials) {
  constexpr int kSteps = 200;
  const double end = median_of(trials, [](const auto& each) { return each.number("simulated_s"); });
  Curve curve{strategy, {}};
  for (int step = 0; step <= kSteps; ++step) {
    const double time = end * step / kSteps;
    curve.points.emplace_back(
        time, 100 * median_of(trials, [&](const auto& each) { return each.seen_by(time); }));
  }
  return curve;
}

}  // namespace

std::vector<Facts> run_explore_benchmark(const Request& request,
                                         const std::vector<std::string>& strategies, int first_seed,
                                         int seeds) {
  simulation_settings_from(request);  // It refuses a bad setting before any trial starts.
  const FilePath folder = absolute(FilePath(request.out));
  create_directories(folder);
  write_file(folder / "spec.toml", spec_of(request, strategies, first_seed, seeds));
  const std::vector<FilePath> runs = run_spec(folder / "spec.toml", request.force);
  if (runs.size() != strategies.size() * seeds) throw std::runtime_error("interrupted");

  constexpr std::array kColumns{"time_to_95_s", "seen",           "simulated_s",
                                "ate_m",        "collisions",     "distance_from_start_m",
                                "plan_ms_p99",  "times_real_time"};
  std::string table = fmt::format("strategy,seed,stop_reason,{}\n", fmt::join(kColumns, ","));
  std::string coverage = "strategy,time_s,seen_percent\n";
  std::vector<Facts> medians;
  std::vector<Curve> curves;
  auto run = runs.begin();
  for (const std::string& strategy : strategies) {
    std::vector<ExploringTrial> trials;
    for (int seed = first_seed; seed < first_seed + seeds; ++seed, ++run) {
      const FilePath link = folder / fmt::format("{}-{}", strategy, seed);
      if (is_symlink(link)) remove(link);
      if (!exists(link)) create_directory_symlink(*run, link);
      const ExploringTrial& trial = trials.emplace_back(folder / *run);
      table += fmt::format("{},{},{}", strategy, seed, trial.stop_reason());
      for (const char* key : kColumns) table += fmt::format(",{:g}", trial.number(key));
      table += '\n';
    }
    medians.push_back(medians_of(strategy, trials));
    for (const Eigen::Vector2d& point :
         curves.emplace_back(coverage_curve(strategy, trials)).points)
      coverage += fmt::format("{},{:.1f},{:.2f}\n", strategy, point.x(), point.y());
  }
  write_file(folder / "runs.csv", table);
  write_file(folder / "coverage.csv", coverage);
  write_file(folder / "coverage.png",
             line_charts({{fmt::format("% of the space seen, median of {} seeds", seeds), curves}},
                         "simulated seconds"));
  return medians;
}

}  // namespace cenote
