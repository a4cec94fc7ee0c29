#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include <span>
#include "cenote/core/error.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/tools/bench/drive_benchmark.hpp"
#include "cenote/tools/bench/explore_benchmark.hpp"
#include "cenote/tools/bench/graph_benchmark.hpp"
#include "cenote/tools/bench/map_benchmark.hpp"
#include "cenote/tools/bench/match_benchmarks.hpp"
#include "cenote/tools/bench/operations_benchmark.hpp"
#include "cenote/tools/bench/prior_map_benchmark.hpp"
#include "cenote/tools/bench/sonar_benchmarks.hpp"
#include "cenote/tools/bench/suite.hpp"
#include "cenote/tools/bench/terrain_benchmarks.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/report/web_reporter.hpp"

namespace cenote {
namespace {

void print_table(const MapBenchmark& result) {
  fmt::print("{:<14}{:>12}{:>12}{:>12}\n", "", "OctoMap", "Cenote", "ratio");
  const auto row = [](const char* name, const SideBySide& pair, double scale) {
    fmt::print("{:<14}{:>12.4g}{:>12.4g}{:>12.1f}\n", name, pair.octomap * scale,
               pair.cenote * scale, pair.ratio());
  };
  row("insert (ms)", result.insert_s, 1e3);
  row("cast (ms)", result.cast_s, 1e3);
  row("copy (ms)", result.copy_s, 1e3);
  row("memory (MB)", result.bytes, 1e-6);
  fmt::print(
      "Agreement with OctoMap: {:.2f}% of occupied voxels, {:.2f}% of free ones, {:.2f}% of rays\n",
      100 * result.occupied_recall, 100 * result.free_recall, 100 * result.cast_agreement);
}

void print_cases(const std::vector<Facts>& rows) {
  fmt::print("{:<24}{:>12}{:>12}{:>12}\n", "", "ms", "OctoMap", "ratio");
  for (const Facts& row : rows) {
    fmt::print("{:<24}", std::get<std::string>(row.front().value));
    for (const Fact& fact : std::span(row).subspan(1))
      fmt::print("{:>12.4g}", std::get<double>(fact.value));
    fmt::print("\n");
  }
}

Facts facts_of(const MapBenchmark& result) {
  const auto figures_of = [&](double SideBySide::*side) {
    return Facts{{"insert_s", result.insert_s.*side},
                 {"cast_s", result.cast_s.*side},
                 {"copy_s", result.copy_s.*side},
                 {"bytes", result.bytes.*side}};
  };
  return {
      {"insert_speedup", result.insert_s.ratio()}, {"cast_speedup", result.cast_s.ratio()},
      {"copy_speedup", result.copy_s.ratio()},     {"memory_ratio", result.bytes.ratio()},
      {"occupied_recall", result.occupied_recall}, {"free_recall", result.free_recall},
      {"cast_agreement", result.cast_agreement},   {"octomap", figures_of(&SideBySide::octomap)},
      {"cenote", figures_of(&SideBySide::cenote)}};
}

class Benchmarks {
 public:
  Benchmarks() {
    request_.reporter = &web_reporter();
    app_.require_subcommand(1);
    add_map();
    add_suite();
    add_drive();
    add_explore();
    add_sonar();
    add_matchers();
    add_terrain();
    add_graphs();
    add_prior_maps();
    add_operations();
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? kExitDone : kExitBadInput;
    }
    if (!world_.empty()) request_.assignments.push_back({"explore.world", world_, "WORLD"});
    for (const std::string& pair : settings_) request_.assignments.push_back(assignment_of(pair));
    chosen_();
    return kExitDone;
  }

 private:
  CLI::App& add(const std::string& name, const std::string& description,
                std::function<void()> action) {
    CLI::App& command = *app_.add_subcommand(name, description);
    command.callback([this, action = std::move(action)] { chosen_ = action; });
    command.add_flag("--json", request_.json, "Print one JSON object");
    if (name != "map")
      command.add_option("--set", settings_, "Any setting of `cenote config`")
          ->allow_extra_args(false);
    return command;
  }

  void add_seeds(CLI::App& command) {
    command.add_option("--seeds", seeds_, "Runs of each kind")->check(CLI::Range(1, 10000));
    command.add_option("--first-seed", first_seed_, "0 by default")
        ->check(CLI::Range(0, 1000000000));
  }

  void print_columns(const std::string& key, const std::vector<Facts>& columns) const {
    request_.json ? print({{key, columns}}, true) : fmt::print("{}", table_of(columns));
  }

  void add_map() {
    CLI::App& map = add("map", "Insert, cast and copy one scan, beside OctoMap", [this] {
      const Scan scan = read_cloud(path_).scan();
      if (scan.hits.empty()) throw InputError(path_, "holds no points");
      const MapBenchmark result = run_map_benchmark(scan, resolution_, rounds_);
      request_.json ? print(facts_of(result), true) : print_table(result);
    });
    map.add_option("SCAN", path_, "A point cloud seen from its origin")->required();
    map.add_option("--resolution", resolution_, "Voxel side (m)")->check(CLI::Range(0.005, 100.0));
    map.add_option("--rounds", rounds_, "Times to repeat")->check(CLI::Range(1, 1000));
    map.add_option("--threads", threads_, "Both maps run on one")->check(CLI::Range(1, 1));
  }

  void add_suite() {
    CLI::App& suite = add("suite", "Time every hot path on a log's scans, beside OctoMap", [this] {
      request_.assignments.push_back({"replay.log", path_, "LOG"});
      const std::vector<Facts> rows = run_suite(request_, filter_);
      request_.json ? print({{"cases", rows}}, true) : print_cases(rows);
    });
    suite.add_option("LOG", path_, "As for `cenote replay`, with at least 100 scans")->required();
    suite.add_option("--filter", filter_, "A regular expression for the cases' names");
  }

  // A single run, with the flags that `cenote trials` gives a program.
  CLI::App& add_trial(const std::string& name, const std::string& description,
                      const std::function<Facts()>& trial) {
    CLI::App& command = add(name, description, [this, trial] {
      if (!request_.out.empty()) create_directories(FilePath(request_.out));
      const Facts summary = trial();
      if (!request_.out.empty())
        write_file(FilePath(request_.out) / "summary.json", json_of(summary));
      print(summary, request_.json);
    });
    command.add_option_function<std::string>(
        "--seed",
        [this](const std::string& seed) {
          request_.assignments.push_back({"seed", seed, "--seed"});
        },
        "0 by default");
    command.add_option("--out", request_.out, "Folder for the summary and any trajectories");
    return command;
  }

  void add_drive() {
    CLI::App& drive = add_trial("drive", "SLAM along a fixed route in a simulated world",
                                [this] { return run_drive_benchmark(request_, drive_); });
    drive.add_option("ROUTE", drive_.route, "Waypoints, as rows of x y z; or sinkhole-tour")
        ->required();
    drive.add_option("WORLD", world_, "As for `cenote explore`; the cave by default");
    drive.add_option("--laps", drive_.laps, "Times to fly the route")->check(CLI::Range(1, 10000));
    drive.add_option("--length", drive_.length, "Fly only the route's first metres")
        ->check(CLI::Range(0.1, 1e6));
  }

  void add_explore() {
    CLI::App& explore =
        add("explore", "Compare exploration strategies, by `cenote trials`", [this] {
          print_columns("strategies", run_explore_benchmark(request_, strategies_, first_seed_,
                                                            seeds_.value_or(5)));
        });
    explore.add_option("WORLD", world_, "As for `cenote explore`; the cave by default");
    explore.add_option("--strategies", strategies_, "Four by default")
        ->delimiter(',')
        ->allow_extra_args(false);
    add_seeds(explore);
    explore.add_option("--config", request_.config_file,
                       "Settings, as `cenote config` prints them");
    explore.add_option("--out", request_.out, "Folder for the runs, the tables and the chart")
        ->required();
    explore.add_flag("--force", request_.force, "Repeat runs that are already in that folder");
  }

  void add_sonar() {
    add("dive", "Sonar SLAM round the sinkhole, beside dead reckoning",
        [this] { print(run_dive_benchmark(request_, seconds_), request_.json); })
        .add_option("--seconds", seconds_, "Two hours by default")
        ->check(CLI::Range(1.0, 1e6));
    CLI::App& seabed =
        add("seabed", "Active localisation, beside constant and random headings", [this] {
          print_columns("choices",
                        run_seabed_benchmark(request_, choices_, first_seed_, seeds_.value_or(20)));
        });
    seabed.add_option("--choices", choices_, "All three by default")
        ->delimiter(',')
        ->allow_extra_args(false);
    add_seeds(seabed);
  }

  void add_matchers() {
    add("match", "Error, time and basin of every matcher",
        [this] { print_columns("methods", run_match_benchmark(request_)); })
        .add_option("FILES", request_.inputs, "The source, the target and their 4x4 transform")
        ->required()
        ->expected(3);
    CLI::App& calibrate =
        add("calibrate", "Recover the offsets of a simulated spinning laser", [this] {
          print_columns("variants", run_calibration_benchmark(request_, seeds_.value_or(20)));
        });
    calibrate.add_option("WORLD", world_, "A built-in world; the garage by default");
    calibrate.add_option("--seeds", seeds_, "Trials")->check(CLI::Range(1, 10000));
    calibrate.add_option("--record", request_.record, "Write the first trial as a table");
  }

  void add_terrain() {
    add("keypoints", "Repeatability of each detector in the boulder field",
        [this] {
          print_columns("detectors", run_keypoint_benchmark(request_, seeds_.value_or(10)));
        })
        .add_option("--seeds", seeds_, "Fields")
        ->check(CLI::Range(1, 10000));
    add("objects", "Match groups of rocks, and ground views to an overhead one",
        [this] { print(run_object_benchmark(request_, seeds_.value_or(70)), request_.json); })
        .add_option("--seeds", seeds_, "Groups")
        ->check(CLI::Range(1, 100000));
  }

  void add_graphs() {
    CLI::App& graphs = add("graphs", "The three optimisers on ambiguous corridor graphs", [this] {
      print_columns("optimizers", run_graph_benchmark(submaps_, constraints_, seeds_.value_or(5)));
    });
    graphs.add_option("--submaps", submaps_, "2,200 by default")->check(CLI::Range(2, 1000000));
    graphs.add_option("--constraints", constraints_, "15,000 by default")
        ->check(CLI::Range(1, 10000000));
    graphs.add_option("--seeds", seeds_, "Graphs")->check(CLI::Range(1, 10000));
  }

  void add_prior_maps() {
    add("differencing", "Consistency in an uncertain map of landmarks, beside a plain EKF",
        [this] { print_columns("teams", run_differencing_benchmark(seeds_.value_or(50))); })
        .add_option("--seeds", seeds_, "Runs")
        ->check(CLI::Range(1, 10000));
    add("refinement", "Three robots improve such a map, beside one central filter",
        [this] { print_columns("networks", run_refinement_benchmark(seeds_.value_or(20))); })
        .add_option("--seeds", seeds_, "Runs")
        ->check(CLI::Range(1, 10000));
  }

  void add_operations() {
    add_trial("door", "A leader reroutes for a door that only a teammate sees", [this] {
      return run_door_trial(request_, !shuts_);
    }).add_flag("--shuts", shuts_, "The door shuts, rather than opens");
    add_trial("goal", "A goal whose surroundings a loop closure moves",
              [this] { return run_moved_goal_trial(request_); });
  }

  CLI::App app_{"Benchmarks Cenote beside its peers.", "cenote-bench"};
  std::function<void()> chosen_;
  Request request_;
  std::vector<std::string> settings_;
  std::vector<std::string> choices_{"discriminative", "constant", "random"};
  std::vector<std::string> strategies_{"active", "gain", "nearest-frontier", "next-best-view"};
  Drive drive_;
  bool shuts_ = false;
  std::string path_;
  std::string filter_ = ".";
  std::string world_;
  std::optional<int> seeds_;
  double resolution_ = 0.1;
  double seconds_ = 7200;
  size_t submaps_ = 2200;
  size_t constraints_ = 15000;
  int rounds_ = 5;
  int threads_ = 1;
  int first_seed_ = 0;
};

}  // namespace
}  // namespace cenote

int main(int argc, char** argv) {
  return cenote::exit_status_of([&] { return cenote::Benchmarks().run(argc, argv); });
}
