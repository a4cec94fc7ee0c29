#include "cenote/drivers/results/comparison.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/match/internal/match_input.hpp"

namespace cenote {
namespace {

// Two runs that start at one place are nearly in one frame, which settles any ambiguity.
std::optional<Pose> map_from_earlier(const Octree& earlier, const Octree& map, Motion motion) {
  const double voxel = map.resolution();
  const MatchInput from = match_input_of(earlier, voxel);
  const MatchInput to = match_input_of(map, voxel);
  const double reach = std::max(to.map.bounds().sizes().maxCoeff() / 3, 50 * voxel);
  MapMatch match = match_by(MatchMethod::search, to.map, from.map,
                            to.own_from_centred.inverse() * from.own_from_centred,
                            {10 * voxel, 3 * voxel, radians(10)}, motion, 0);
  if (!match.is_accepted() && match.refusal != kUnconstrained) {
    match = match_by(MatchMethod::search, to.map, from.map, Pose::Identity(),
                     {reach, reach / 4, kPi}, motion, 0);
    if (!match.is_accepted()) {
      warn("the earlier run is not compared, since it could not be placed: " + match.refusal);
      return std::nullopt;
    }
  }
  return to.own_from_centred * match.alignment.map_from_scan * from.own_from_centred.inverse();
}

}  // namespace

Octree read_earlier_map(FilePath path, double resolution) {
  if (is_directory(path)) path /= "map.bt";
  Octree map = read_octomap(path);
  if (resolution != 0 && std::abs(map.resolution() - resolution) > 1e-6 * resolution)
    throw InputError(path,
                     fmt::format("has {0:g} m voxels; pass --resolution {0:g} to compare with it",
                                 map.resolution()));
  if (map.statistics().occupied_voxels == 0) throw InputError(path, "the map has no surfaces");
  return map;
}

std::vector<MapChange> changes_since(const Octree& earlier, const Octree& map, Motion motion) {
  constexpr size_t kFewestVoxels = 8;
  const std::optional<Pose> pose =
      map.statistics().occupied_voxels > 0 ? map_from_earlier(earlier, map, motion) : std::nullopt;
  if (!pose) return {};
  Octree placed(map.resolution());
  placed.merge(earlier, *pose);
  std::vector<MapChange> changes = changes_between(placed, map, {.fewest_voxels = kFewestVoxels});
  std::ranges::stable_sort(changes, std::greater(), [](const MapChange& each) {
    return each.appeared.size() + each.gone.size();
  });
  return changes;
}

std::string change_table(std::span<const MapChange> changes) {
  std::string text = "x0,y0,z0,x1,y1,z1,appeared_voxels,gone_voxels\n";
  for (const MapChange& each : changes)
    text += fmt::format("{:.2f},{:.2f},{},{}\n", fmt::join(each.box.min(), ","),
                        fmt::join(each.box.max(), ","), each.appeared.size(), each.gone.size());
  return text;
}

}  // namespace cenote
