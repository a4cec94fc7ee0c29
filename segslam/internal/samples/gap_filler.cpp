#include "cenote/segslam/internal/samples/gap_filler.hpp"

#include "cenote/octree/internal/storage.hpp"
#include "cenote/segslam/internal/samples/config.hpp"

namespace cenote {
namespace {

void fill_block(EvidenceTree& target, const Block& block, const EvidenceTree& source,
                const Voxel& shift) {
  const Voxel corner = block * kBrickSide - shift;
  const Block first = block_of(corner);
  std::array<Handle, 8> leaves;
  for (int i = 0; i < 8; ++i) leaves[i] = source.find(first + Block(i & 1, i >> 1 & 1, i >> 2));
  const Voxel inside = corner - first * kBrickSide;

  BrickValues values = values_of(target.find(block));
  bool has_changed = false;
  for (int i = 0; i < kBrickVoxels; ++i) {
    if (values[i] != 0) continue;
    const Voxel voxel = inside + offset_in_brick(i);
    const Block at = block_of(voxel);
    const Handle leaf = leaves[at.x() + 2 * at.y() + 4 * at.z()];
    values[i] = std::clamp<Evidence>(evidence_in(leaf, index_in_brick(voxel)), -1, 1);
    has_changed = has_changed || values[i] != 0;
  }
  if (has_changed) set_values(target.slot(block), values);
}

}  // namespace

GapFiller::GapFiller(Octree old_map, const Placements& before, const Placements& after,
                     const std::vector<AnchoredPoint>& places)
    : old_map_(std::move(old_map)) {
  for (const AnchoredPoint& place : places) {
    moves_.push_back({place.position, after.world_from_track(place.scan) *
                                          before.world_from_track(place.scan).inverse()});
  }
  OctreeStorage::of(old_map_).evidence.for_each_leaf([&](Handle, const Block& corner, int level) {
    for_each_in({corner, corner.array() + ((1 << level) - 1)},
                [&](const Block& block) { blocks_.push_back(block); });
  });
}

// Any keyframe that is not much farther than the nearest may be the one that saw the point.
std::optional<Voxel> GapFiller::shift_at(const Vector3& point) const {
  if (moves_.empty()) return std::nullopt;
  const double voxel = old_map_.resolution();
  const auto squared_gap = [&](const Move& move) { return (move.place - point).squaredNorm(); };
  const Move& nearest = *std::ranges::min_element(moves_, {}, squared_gap);
  const Vector3 moved = nearest.new_from_old * point;
  const double reach = std::sqrt(squared_gap(nearest)) + kGapFiller.not_much_farther_voxels * voxel;
  const auto disputes = [&](const Move& move) {
    return squared_gap(move) < reach * reach &&
           (move.new_from_old * point - moved).norm() > kGapFiller.most_dispute_voxels * voxel;
  };
  if (std::ranges::any_of(moves_, disputes)) return std::nullopt;
  return ((moved - point) / voxel).array().round().cast<int>().matrix();
}

void GapFiller::fill(Octree& map, size_t most_blocks) {
  std::optional<Block> cell;
  std::optional<Voxel> shift;
  for (; most_blocks > 0 && !is_done(); --most_blocks, blocks_.pop_back()) {
    const Block& block = blocks_.back();
    if (const Block own = shifted_right(block, kGapFiller.cell_level);
        std::exchange(cell, own) != own) {
      const double side = (kBrickSide << kGapFiller.cell_level) * map.resolution();
      shift = shift_at((own.cast<double>().array() + 0.5) * side);
    }
    if (!shift) continue;
    fill_block(OctreeStorage::of(map).evidence, block + block_of(shift->array() + kBrickSide / 2),
               OctreeStorage::of(old_map_).evidence, *shift);
  }
}

}  // namespace cenote
