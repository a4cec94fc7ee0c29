#include "cenote/team/internal/sharing/cells.hpp"

#include <tbb/parallel_for.h>

#include "cenote/octree/internal/plane_fit.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote::team {
namespace {

constexpr Evidence kSharedFree = kSurelyFree;
constexpr Evidence kSharedOccupied = kSurelyOccupied;
// A free cell beside the unknown may hold a wall that the beams only skimmed. Many submaps see each
// wall so from afar, and together they must not outvote the one that saw it well.
constexpr Evidence kPerhapsFree = -1;

Voxel voxel_in_cell(int index) { return {index & 1, index >> 1 & 1, index >> 2}; }

// In voxels from the cell's corner.
std::optional<Point> mean_of_hits(const SurfaceTree& surface, const Block& block, int index) {
  const Handle leaf = surface.find(block);
  if (leaf == kNothing || (patch_of(leaf).cells >> index & 1) == 0) return std::nullopt;
  const Point corner = (kCellVoxels * Cells::cell_in_block(index)).cast<float>();
  return patch_of(leaf).at(index).mean() + Point::Constant(kBrickSide / 2.0F) - corner;
}

// Where the local plane crosses the middle of the cell, if it does. That costs far fewer bits than
// the mean, and has less noise. Nothing if the cell holds only that plane's noise.
std::optional<Point> tidied(const Point& mean, const Octree& map, const Voxel& corner,
                            bool is_flat) {
  const Vector3 origin = corner.cast<double>() * map.resolution();
  const LocalShape shape =
      local_shape(map, origin + mean.cast<double>() * map.resolution(), {2, 4, is_flat, true});
  if (!shape.is_flat) return mean;
  const Point normal = shape.planes[0].normal.cast<float>();
  const Point on_plane = ((shape.planes[0].point - origin) / map.resolution()).cast<float>();
  int axis = 0;
  normal.cwiseAbs().maxCoeff(&axis);
  Point point = Point::Ones();
  point[axis] += normal.dot(on_plane - point) / normal[axis];
  if (point[axis] >= 0 && point[axis] < kCellVoxels) return point;
  const bool is_stray = std::abs(mean[axis] - point[axis]) < 1 && std::abs(normal[axis]) > 0.97F;
  return is_stray ? std::nullopt : std::optional(mean);
}

Cells::Group group_of(const Octree& map, const Block& block, bool is_flat) {
  const OctreeStorage& storage = OctreeStorage::of(map);
  const Handle leaf = storage.evidence.find(block);
  Cells::Group group;
  for (int index = 0; index < 64; ++index) {
    const Voxel corner = kCellVoxels * Cells::cell_in_block(index);
    int free = 0;
    int occupied = 0;
    Point middle = Point::Zero();
    for (int i = 0; i < 8; ++i) {
      const Evidence evidence = evidence_in(leaf, index_in_brick(corner + voxel_in_cell(i)));
      free += evidence < 0 ? 1 : 0;
      occupied += evidence > 0 ? 1 : 0;
      if (evidence > 0) middle += voxel_in_cell(i).cast<float>() + Point::Constant(0.5F);
    }
    if (free > 0) group[index].state = Cells::free;
    if (occupied == 0) continue;
    const Point mean =
        mean_of_hits(storage.surface, block, index).value_or(middle / static_cast<float>(occupied));
    const std::optional<Point> point = tidied(mean, map, block * kBrickSide + corner, is_flat);
    if (!point) continue;
    group[index].state = Cells::surface;
    for (int axis = 0; axis < (is_flat ? 2 : 3); ++axis)
      group[index].steps[axis] = static_cast<uint8_t>(std::clamp(
          static_cast<int>((*point)[axis] * Cells::kSteps / kCellVoxels), 0, Cells::kSteps - 1));
  }
  return group;
}

// A voxel of a surface's cell is free if it lies well to the side from which that was seen.
bool is_in_front(const Voxel& voxel, const Point& point, const Voxel& cell,
                 Cells::Surroundings& around) {
  constexpr float kHalfThickness = 0.75F;
  for (int axis = 0; axis < 3; ++axis) {
    const int side = 2 * voxel[axis] - 1;
    const float offset = static_cast<float>(voxel[axis]) + 0.5F - point[axis];
    if (static_cast<float>(side) * offset > kHalfThickness &&
        around.at(cell + side * Voxel::Unit(axis)).state == Cells::free)
      return true;
  }
  return false;
}

std::span<const Voxel> steps_to_neighbours(bool is_flat) {
  static const std::array<Voxel, 6> steps{
      {{-1, 0, 0}, {1, 0, 0}, {0, -1, 0}, {0, 1, 0}, {0, 0, -1}, {0, 0, 1}}};
  return std::span(steps).first(is_flat ? 4 : 6);
}

bool borders_unknown(const Voxel& cell, Cells::Surroundings& around, bool is_flat) {
  return std::ranges::any_of(steps_to_neighbours(is_flat), [&](const Voxel& step) {
    return around.at(cell + step).state == Cells::unknown;
  });
}

Point towards_free(const Voxel& cell, Cells::Surroundings& around) {
  Point sum = Point::Zero();
  for (const Voxel& step : steps_to_neighbours(false)) {
    if (around.at(cell + step).state == Cells::free) sum += step.cast<float>();
  }
  return sum.normalized();
}

}  // namespace

Point Cells::Cell::point() const {
  return (Eigen::Array3f(steps[0], steps[1], steps[2]) + 0.5F) * kCellVoxels / kSteps;
}

Cells::Surroundings::Surroundings(const Cells& cells, const Block& block) {
  for_each_in({-Block::Ones(), Block::Ones()}, [&](const Block& offset) {
    const auto found = cells.groups.find(block + offset);
    if (found == cells.groups.end()) return;
    const Voxel first = kBlockCells * offset;
    const BlockBox kept(first.cwiseMax(-1), (first.array() + 3).min(kBlockCells).matrix());
    for_each_in(kept, [&](const Voxel& cell) {
      at(cell) = found->second[(cell - first).dot(Voxel(1, 4, 16))];
    });
  });
}

Cells cells_of(const Octree& map, bool is_flat) {
  std::vector<Block> blocks;
  OctreeStorage::of(map).evidence.for_each_leaf([&](Handle, const Block& corner, int level) {
    for_each_in({corner, corner + Block::Constant((1 << level) - 1)},
                [&](const Block& block) { blocks.push_back(block); });
  });
  std::vector<Cells::Group> groups(blocks.size());
  tbb::parallel_for(size_t{0}, blocks.size(),
                    [&](size_t i) { groups[i] = group_of(map, blocks[i], is_flat); });
  Cells cells{is_flat, {}};
  for (size_t i = 0; i < blocks.size(); ++i) cells.groups.emplace(blocks[i], groups[i]);
  return cells;
}

Octree map_of(const Cells& cells, double resolution) {
  constexpr float kHitsInACell = 4;
  const Eigen::Matrix3f rounding = 0.01F * Eigen::Matrix3f::Identity();
  Octree map(resolution);
  OctreeStorage& storage = OctreeStorage::of(map);
  SurfaceWriter writer(storage.surface);
  for (const auto& [block, group] : cells.groups) {
    Cells::Surroundings around(cells, block);
    BrickValues values{};
    for (int index = 0; index < 64; ++index) {
      if (group[index].state == Cells::unknown) continue;
      const Voxel cell = Cells::cell_in_block(index);
      Point point = group[index].point();
      if (cells.is_flat) point.z() = 0.5F;
      const Evidence free =
          borders_unknown(cell, around, cells.is_flat) ? kPerhapsFree : kSharedFree;
      for (int i = 0; i < (cells.is_flat ? 4 : 8); ++i) {
        const bool is_free = group[index].state != Cells::surface ||
                             is_in_front(voxel_in_cell(i), point, cell, around);
        values[index_in_brick(kCellVoxels * cell + voxel_in_cell(i))] =
            is_free ? free : kSharedOccupied;
      }
      if (group[index].state != Cells::surface) continue;
      point += (kCellVoxels * cell).cast<float>() - Point::Constant(kBrickSide / 2.0F);
      writer.add(block, point,
                 Moments::of(kHitsInACell, point, rounding, towards_free(cell, around)));
    }
    set_values(storage.evidence.slot(block), values);
  }
  return map;
}

Octree map_for_matching(const Cells& cells, double resolution) {
  Cells kept = cells;
  for (auto& [block, group] : kept.groups) {
    Cells::Surroundings around(cells, block);
    for (int index = 0; index < 64 && !cells.is_flat; ++index) {
      if (group[index].state == Cells::free &&
          around.at(Cells::cell_in_block(index) - Voxel::UnitZ()).state == Cells::unknown)
        group[index].state = Cells::unknown;
    }
  }
  return map_of(kept, resolution);
}

Octree map_with_thick_walls(const Cells& cells, double resolution) {
  constexpr Evidence kPerhapsOccupied = 2;
  Octree map = map_of(cells, resolution);
  for (const auto& [block, group] : cells.groups) {
    Cells::Surroundings around(cells, block);
    for (int index = 0; index < 64; ++index) {
      if (group[index].state != Cells::surface) continue;
      const Voxel cell = Cells::cell_in_block(index);
      for (const Voxel& step : steps_to_neighbours(cells.is_flat)) {
        if (around.at(cell - step).state == Cells::free &&
            around.at(cell + step).state == Cells::unknown)
          map.fill(block * kBrickSide + kCellVoxels * (cell + step), kCellVoxels, kPerhapsOccupied);
      }
    }
  }
  return map;
}

}  // namespace cenote::team
