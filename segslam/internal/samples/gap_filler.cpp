#include "cenote/segslam/internal/samples/gap_filler.hpp"

#include "cenote/octree/internal/storage.hpp"
#include "cenote/segslam/internal/samples/config.hpp"

namespace cenote {
namespace {

// A brick's worth of voxels from any corner; nothing if the blocks around it are all unknown.
std::optional<BrickValues> values_from(const Voxel& corner, EvidenceTree::Finder& tree) {
  const Block first = block_of(corner);
  std::array<Handle, 8> leaves;
  for (int i = 0; i < 8; ++i) leaves[i] = tree.find(first + Block(i & 1, i >> 1 & 1, i >> 2));
  if (std::ranges::count(leaves, kNothing) == 8) return std::nullopt;

  std::array<BrickValues, 8> bricks;
  std::ranges::transform(leaves, bricks.begin(), values_of);
  const Voxel inside = corner - first * kBrickSide;
  BrickValues values;
  for (int row = 0; row < kBrickVoxels; row += kBrickSide) {
    const Voxel start = Voxel(0, inside.y(), inside.z()) + offset_in_brick(row);
    const Block at = block_of(start);
    std::array<std::array<Evidence, kBrickSide>, 2> both;
    for (int x = 0; x < 2; ++x) {
      const BrickValues& brick = bricks[x + 2 * at.y() + 4 * at.z()];
      std::copy_n(&brick[index_in_brick(start)], kBrickSide, both[x].begin());
    }
    const auto joined = std::bit_cast<std::array<Evidence, size_t{2} * kBrickSide>>(both);
    std::copy_n(&joined[inside.x()], kBrickSide, &values[row]);
  }
  return values;
}

// Far beams graze walls and floors. They would wear holes in faint copies, which the planner would
// take for frontiers, so old obstacles stand until the place has been seen well.
Evidence filled(Evidence traced, Evidence old) {
  if (old > 0 && traced <= 0 && traced > kSurelyFree) return old;
  return traced == 0 && old < 0 ? Evidence{-1} : traced;
}

void fill_block(EvidenceTree& target, const Block& block, const BrickValues& old) {
  const BrickValues before = values_of(target.find(block));
  BrickValues values;
  for (int i = 0; i < kBrickVoxels; ++i) values[i] = filled(before[i], old[i]);
  if (values != before) set_values(target.slot(block), values);
}

Block cell_of(const Block& block) { return shifted_right(block, kGapFiller.cell_level); }

}  // namespace

GapFiller::GapFiller(Octree old_map, MapMotion motion)
    : old_map_(std::move(old_map)), motion_(std::move(motion)) {
  OctreeStorage::of(old_map_).evidence.for_each_leaf([&](Handle, const Block& corner, int level) {
    const int side = 1 << std::min(level, kGapFiller.cell_level);
    for_each_in({Block::Zero(), Block::Constant((1 << level) / side - 1)},
                [&](const Block& step) { blocks_.emplace_back(corner + side * step); });
  });
}

void GapFiller::fill_cell(Octree& map, const Block& cell) const {
  constexpr int kSide = kBrickSide << kGapFiller.cell_level;
  const double voxel = map.resolution();
  const std::optional<Voxel> shift =
      motion_.shift_at((cell.cast<double>().array() + 0.5) * kSide * voxel, voxel);
  if (!shift) return;
  EvidenceTree::Finder source(OctreeStorage::of(old_map_).evidence);
  const Voxel corner = cell * kSide + *shift;
  for_each_in({block_of(corner), block_of(corner.array() + (kSide - 1))}, [&](const Block& block) {
    if (const auto old = values_from(block * kBrickSide - *shift, source))
      fill_block(OctreeStorage::of(map).evidence, block, *old);
  });
}

void GapFiller::fill(Octree& map, size_t most_blocks) {
  for (size_t done = 0; done < most_blocks && !is_done();) {
    const Block cell = cell_of(blocks_.back());
    fill_cell(map, cell);
    for (; !is_done() && cell_of(blocks_.back()) == cell; ++done) blocks_.pop_back();
  }
}

}  // namespace cenote
