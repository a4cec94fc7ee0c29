#include <fmt/core.h>

#include "cenote/drivers/commands/map_input.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/results/curve_tables.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/printed_commands.hpp"
#include "cenote/tools/report/entropy_report.hpp"

namespace cenote {
namespace {

struct Measured {
  std::string input;
  Octree map;
  std::optional<BeliefEntropy> belief = std::nullopt;
  std::vector<double> times = {};  // s from the first scan to each
};

Measured measured(const std::string& input, const Settings& settings) {
  const FilePath path = input;
  if (is_directory(path) ? !exists(path / kStateName) : extension_of(path) != ".cenote")
    return {input, read_map(path)};
  SavedRun saved(path);
  if (saved.record().is_of_team()) return {input, read_map(path)};
  Slam slam = saved.load_slam(saved.settings().slam);
  slam.finish();
  Measured result{input, slam.global_map()};
  if (settings.entropy.samples == 0 || result.map.bounds().isEmpty()) return result;
  result.belief = Belief(slam).entropy(settings.entropy.samples);
  const Trajectory trajectory = slam.trajectory();
  for (const StampedPose& each : trajectory)
    result.times.push_back(each.time - trajectory.front().time);
  return result;
}

Facts facts_of(const Measured& each) {
  Facts facts{{"input", each.input}};
  append(facts, facts_of(each.map.statistics()));
  facts.emplace_back("resolution", each.map.resolution());
  if (!each.belief) return facts;
  const BeliefEntropy& belief = *each.belief;
  if (belief.pose_bits) facts.push_back({"pose_entropy_bits", *belief.pose_bits});
  append(facts, {{"expected_map_entropy_bits", belief.expected_map_bits},
                 {"joint_entropy_bits", belief.expected_map_bits + belief.pose_bits.value_or(0)},
                 {"average_map_entropy_bits", belief.average_map_bits}});
  if (belief.link_bits) facts.push_back({"link_entropy_bits", *belief.link_bits});
  return facts;
}

void write_report(const Measured& each, const FilePath& folder, const Settings& settings) {
  const std::vector<double>& slice = settings.entropy.slice;
  create_directories(folder);
  write_file(folder / "entropy_slice.png",
             entropy_slice(each.belief ? each.belief->average_map : each.map,
                           slice.empty() ? std::nullopt : std::optional(slice[0])));
  if (!each.belief) return;
  write_file(folder / "entropy.csv", entropy_table(each.belief->growth, each.times));
  write_file(folder / "entropy.png", entropy_chart(each.belief->growth, each.times));
}

// Only an output folder that was asked for has to be writable.
void report(const Measured& each, size_t number, const Request& request, const Settings& settings) {
  if (request.out.empty() && !each.belief) return;
  FilePath folder = request.out.empty() ? each.input : request.out;
  if (request.out.empty() && !is_directory(folder)) folder = absolute(folder).parent_path();
  if (!request.out.empty() && request.inputs.size() > 1) folder /= std::to_string(number);
  try {
    write_report(each, folder, settings);
    fmt::print(stderr, "wrote {}\n", (folder / "entropy*").string());
  } catch (const std::system_error& error) {
    if (!request.out.empty()) throw;
    warn(error.what());
  }
}

// The sum grows with what was observed, so it ranks only maps of the same place and voxels.
std::string why_not_comparable(const std::vector<Measured>& all) {
  constexpr double kLeastSharedShare = 0.25;
  const Box first = all[0].map.bounds();
  for (const Measured& other : all) {
    if (std::abs(other.map.resolution() / all[0].map.resolution() - 1) > 1e-6)
      return "their voxels differ in size";
    const Box shared = first.intersection(other.map.bounds());
    if (shared.isEmpty() ||
        shared.volume() < kLeastSharedShare * std::min(first.volume(), other.map.bounds().volume()))
      return "they do not overlap";
  }
  return {};
}

}  // namespace

int entropy_command(const Request& request) {
  const Settings settings = settings_from(request);
  const tbb::global_control threads = use_processors(settings);
  if (settings.entropy.slice.size() > 1) throw InputError("--slice", "expected one height");
  std::vector<Measured> all;
  std::vector<Facts> columns;
  for (const std::string& input : request.inputs) {
    Measured& each = all.emplace_back(measured(input, settings));
    if (each.map.statistics().observed_voxels() == 0)
      throw InputError(input, "the map is empty, so it has no entropy");
    columns.push_back(facts_of(each));
    report(each, all.size(), request, settings);
    each.belief.reset();
  }
  if (all.size() == 1) {
    print(columns.front(), request.json);
    return kExitDone;
  }
  if (const std::string cause = why_not_comparable(all); !cause.empty()) {
    warn(fmt::format("the maps are not ranked, since {}", cause));
  } else {
    for (Facts& own : columns) {
      const auto is_sharper = [&](const Facts& other) {
        return number_of(other, "entropy_bits") < number_of(own, "entropy_bits");
      };
      own.emplace(own.begin() + 1, "rank", 1 + std::ranges::count_if(columns, is_sharper));
    }
  }
  request.json ? print({{"inputs", columns}}, true) : fmt::print("{}", table_of(columns));
  return kExitDone;
}

}  // namespace cenote
