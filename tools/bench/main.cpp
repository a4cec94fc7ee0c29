#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/tools/bench/drive_benchmark.hpp"
#include "cenote/tools/bench/explore_benchmark.hpp"
#include "cenote/tools/bench/map_benchmark.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/facts.hpp"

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

int run_benchmarks(int argc, char** argv) {
  CLI::App app("Benchmarks Cenote beside its peers.", "cenote-bench");
  app.require_subcommand(1);
  std::string path;
  double resolution = 0.1;
  int rounds = 5;
  int threads = 1;
  bool json = false;
  CLI::App* map = app.add_subcommand("map", "Insert, cast and copy one scan, beside OctoMap");
  map->add_option("SCAN", path, "A point cloud seen from its origin")->required();
  map->add_option("--resolution", resolution, "Voxel side (m)")->check(CLI::Range(0.005, 100.0));
  map->add_option("--rounds", rounds, "Times to repeat")->check(CLI::Range(1, 1000));
  map->add_option("--threads", threads, "Both maps run on one")->check(CLI::Range(1, 1));
  map->add_flag("--json", json, "Print one JSON object");
  std::string world;
  int laps = 1;
  std::vector<std::string> settings;
  Request request;
  CLI::App* drive = app.add_subcommand("drive", "SLAM along a fixed route in a simulated world");
  drive->add_option("ROUTE", path, "Waypoints, as rows of x y z")->required();
  drive->add_option("WORLD", world, "As for `cenote explore`; the cave by default");
  drive->add_option("--laps", laps, "Times to fly the route")->check(CLI::Range(1, 10000));
  drive->add_option("--set", settings, "Any setting of `cenote config`")->allow_extra_args(false);
  drive->add_option("--out", request.out, "Folder for the estimated and true trajectories");
  drive->add_flag("--json", json, "Print one JSON object");
  std::vector<std::string> strategies{"active", "gain", "nearest-frontier", "next-best-view"};
  int first_seed = 0;
  int seeds = 5;
  CLI::App* explore =
      app.add_subcommand("explore", "Compare exploration strategies over several seeds");
  explore->add_option("WORLD", world, "As for `cenote explore`; the cave by default");
  explore->add_option("--strategies", strategies, "All four by default")
      ->delimiter(',')
      ->allow_extra_args(false);
  explore->add_option("--seeds", seeds, "Runs for each strategy")->check(CLI::Range(1, 10000));
  explore->add_option("--first-seed", first_seed, "0 by default")->check(CLI::Range(0, 1000000000));
  explore->add_option("--config", request.config_file, "Settings, as `cenote config` prints them");
  explore->add_option("--set", settings, "Any setting of `cenote config`")->allow_extra_args(false);
  explore->add_option("--out", request.out, "Folder for the runs, the tables and the chart")
      ->required();
  explore->add_flag("--force", request.force, "Repeat runs that are already in that folder");
  explore->add_flag("--json", json, "Print one JSON object");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kExitDone : kExitBadInput;
  }

  if (!world.empty()) request.assignments.push_back({"explore.world", world, "WORLD"});
  for (const std::string& pair : settings) request.assignments.push_back(assignment_of(pair));
  if (explore->parsed()) {
    const std::vector<Facts> medians =
        run_explore_benchmark(request, strategies, first_seed, seeds);
    json ? print({{"strategies", medians}}, true) : fmt::print("{}", table_of(medians));
    return kExitDone;
  }
  if (drive->parsed()) {
    print(run_drive_benchmark(request, path, laps), json);
    return kExitDone;
  }
  const Scan scan = read_cloud(path).scan();
  if (scan.hits.empty()) throw InputError(path, "holds no points");
  const MapBenchmark result = run_map_benchmark(scan, resolution, rounds);
  json ? print(facts_of(result), true) : print_table(result);
  return kExitDone;
}

}  // namespace
}  // namespace cenote

int main(int argc, char** argv) {
  return cenote::exit_status_of([&] { return cenote::run_benchmarks(argc, argv); });
}
