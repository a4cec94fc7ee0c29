#include "cenote/planner/internal/space/open_borders.hpp"

#include <map>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/space/config.hpp"
#include "cenote/planner/internal/space/safe_voxels.hpp"

namespace cenote {
namespace {

using BlockKey = std::array<int, 3>;

// Unseen voxels beside free ones. Those that stand alone are gaps between beams, and are left out.
BrickMask border_in(const BrickSigns& brick) {
  const BrickMask near_wall = dilated(dilated(brick.occupied));
  BrickMask free;
  BrickMask deep = dilated(brick.known);
  for (int z = 0; z < kBrickSide; ++z) {
    free[z] = brick.known[z] & ~brick.occupied[z];
    deep[z] = ~deep[z];
  }
  BrickMask border = dilated(free);
  const BrickMask near_deep = dilated(deep);
  for (int z = 0; z < kBrickSide; ++z) border[z] &= near_deep[z] & ~brick.known[z] & ~near_wall[z];
  return border;
}

std::map<BlockKey, Frontier> borders_by_block(const Octree& map, const std::optional<Box>& bounds) {
  const double voxel = map.resolution();
  std::map<BlockKey, Frontier> pieces;
  OctreeStorage::of(map).evidence.for_each_leaf([&](Handle leaf, const Block& block, int) {
    if (is_uniform(leaf)) return;
    const BrickMask border = border_in(signs_of(leaf));
    if (is_empty(border)) return;
    const Vector3 middle = map.centre_of(block * kBrickSide + middle_of(border));
    if ((bounds && !grown(*bounds, -voxel).contains(middle)) ||
        !map.is_clear(middle, 2.5 * voxel, Unknown::passes))
      return;
    pieces[{block.x(), block.y(), block.z()}] = {middle, count_of(border) * square(voxel), {}};
  });
  return pieces;
}

}  // namespace

std::vector<Frontier> open_borders(const Octree& map, const std::optional<Box>& bounds) {
  std::map<BlockKey, Frontier> pieces = borders_by_block(map, bounds);
  std::vector<Frontier> borders;
  while (!pieces.empty()) {
    Frontier border;
    double largest = 0;
    for (std::vector open{pieces.begin()->first}; !open.empty();) {
      const auto piece = pieces.extract(open.back());
      open.pop_back();
      if (piece.empty()) continue;
      if (piece.mapped().area > largest) border.position = piece.mapped().position;
      largest = std::max(largest, piece.mapped().area);
      border.area += piece.mapped().area;
      const Block block(piece.key().data());
      for_each_in({block.array() - 1, block.array() + 1}, [&](const Block& beside) {
        open.push_back({beside.x(), beside.y(), beside.z()});
      });
    }
    if (border.area >= kOpenBorder.least_voxels * square(map.resolution()))
      borders.push_back(border);
  }
  std::ranges::stable_sort(borders, std::greater(), &Frontier::area);
  return borders;
}

}  // namespace cenote
