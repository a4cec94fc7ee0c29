#include <fmt/core.h>

#include "cenote/drivers/commands/map_input.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/warp_file.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"
#include "cenote/planner/internal/local/path_query.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/printed_commands.hpp"

namespace cenote {
namespace {

PathQuery query_of(const Settings& settings) {
  const auto& [from, to, max_risk, cell_risk, risk_map] = settings.plan;
  if (from.size() != 3 && from.size() != 4)
    throw InputError("--from", "expected x,y,z or x,y,z,yaw");
  if (to.size() != 3) throw InputError("--to", "expected x,y,z");
  return {Vector3(from.data()),
          Vector3(to.data()),
          from.size() == 4 ? std::optional(from[3]) : std::nullopt,
          max_risk,
          settings.slam.seed,
          cell_risk};
}

// A run that lies too far out for OctoMap has a map.bt with an origin of its own.
Octree map_of_run(const FilePath& folder) {
  Octree map = read_octomap(folder / "map.bt");
  const Facts summary = read_facts(folder / "summary.json");
  const auto origin = std::ranges::find(summary, "map_bt_origin", &Fact::key);
  const auto* numbers =
      origin == summary.end() ? nullptr : std::get_if<Fact::Numbers>(&origin->value);
  if (numbers == nullptr || numbers->size() != 3) return map;
  Octree moved(map.resolution());
  moved.merge(map, Pose(Eigen::Translation3d(Vector3(numbers->data()))));
  return moved;
}

std::string risk_table(const RiskMap& risks, const Octree& map) {
  std::string text = "x,y,z,risk\n";
  for (const auto& [voxel, risk] : risks.cells()) {
    const Vector3 centre = map.centre_of(voxel);
    text += fmt::format("{:.3f},{:.3f},{:.3f},{:g}\n", centre.x(), centre.y(), centre.z(), risk);
  }
  return text;
}

}  // namespace

int plan_command(const Request& request) {
  Settings settings = settings_from(request);
  settings.explorer.bounds = bounds_of(settings);
  const PathQuery query = query_of(settings);
  const FilePath input = request.inputs.front();
  const bool is_run = is_directory(input);
  if (!is_run) require_file(input);
  if (!is_run && !is_map_file(input))
    throw InputError(input, "is not a .bt or .ot map, or a run's folder");
  const bool needs_samples = std::min(query.max_risk, query.cell_risk) < 1;
  if (!is_run && needs_samples)
    throw InputError(query.max_risk < 1 ? "--max-risk" : "--cell-risk",
                     "needs a run's folder, since a map alone has no samples");
  const std::string& risk_file = settings.plan.risk_map;
  if (!risk_file.empty() && query.cell_risk == 1)
    throw InputError("--risk-map", "needs a --cell-risk below 1");
  if (!risk_file.empty()) require_vacant(risk_file, request);
  if (!request.out.empty()) require_vacant(request.out, request);

  const FilePath samples = input / "map_samples.csv";
  const bool has_samples = is_run && (needs_samples || exists(samples));
  const std::vector<Warp> warps = has_samples ? read_warps(samples) : std::vector<Warp>();
  const Octree map = is_run ? map_of_run(input) : read_map(input);
  const PathAnswer answer = find_path(map, warps, validated(settings.explorer), query);
  if (!risk_file.empty()) write_file(risk_file, risk_table(answer.risk_map, map));
  if (answer.path.empty()) {
    fmt::print(stderr, "cenote: {}\n", answer.refusal);
    if (request.json) print({{"found", false}, {"reason", answer.refusal}}, true);
    return kExitFailed;
  }

  std::vector<Fact::Numbers> points;
  std::string rows;
  for (const Vector3& point : answer.path) {
    points.emplace_back(point.begin(), point.end());
    rows += fmt::format("{:.3f} {:.3f} {:.3f}\n", point.x(), point.y(), point.z());
  }
  if (!request.out.empty()) write_file(request.out, rows);
  Facts facts{{"found", true}, {"length_m", length_of(answer.path)}};
  if (has_samples) facts.emplace_back("risk", answer.risk);
  if (query.cell_risk < 1) facts.emplace_back("cell_risk", answer.cell_risk);
  if (request.json) facts.emplace_back("path", points);
  print(facts, request.json);
  if (!request.json) fmt::print("{}", rows);
  return kExitDone;
}

}  // namespace cenote
