#pragma once

#include "cenote/octree/internal/brick.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// A brick that one scan has written, or that has been thresholded, is stored as its signs alone,
/// in a fifth of the memory. The bits above a handle's index choose its levels; zero is a whole
/// brick.
constexpr std::array<TwoLevels, 3> kBrickLevels{
    {{}, {kHitEvidence, kMissEvidence}, {kSurelyOccupied, kSurelyFree}}};

constexpr bool is_whole_brick(Handle leaf) { return leaf_kind_of(leaf) == 0; }

struct BrickLeaves {
  static NodePool& pool_for(Handle leaf) {
    return is_whole_brick(leaf) ? pool_of<Brick>() : pool_of<BrickSigns>();
  }
  static void share(Handle leaf) { pool_for(leaf).add_owner(pool_index_of(leaf)); }
  static void release(Handle leaf) {
    if (pool_for(leaf).remove_owner(pool_index_of(leaf)))
      pool_for(leaf).recycle(pool_index_of(leaf));
  }
};

using EvidenceTree = Tree<BrickLeaves>;

/// The leaf must not be uniform.
inline const BrickSigns& signs_of(Handle leaf) {
  return *static_cast<const BrickSigns*>(BrickLeaves::pool_for(leaf).node(pool_index_of(leaf)));
}

inline const Brick& whole_brick_of(Handle leaf) {
  return *static_cast<const Brick*>(pool_of<Brick>().node(leaf));
}

inline Block block_of(const Voxel& voxel) { return shifted_right(voxel, 3); }
inline int index_in_brick(const Voxel& voxel) {
  return (voxel.x() & 7) | (voxel.y() & 7) << 3 | (voxel.z() & 7) << 6;
}
inline Voxel offset_in_brick(int index) { return {index & 7, index >> 3 & 7, index >> 6}; }

inline Evidence evidence_in(Handle leaf, int index) {
  if (is_uniform(leaf)) return uniform_value(leaf);
  if (is_whole_brick(leaf)) return whole_brick_of(leaf).values[index];
  const auto has = [&](const BrickMask& mask) { return (mask[index / 64] >> index % 64 & 1) != 0; };
  const TwoLevels& levels = kBrickLevels[leaf_kind_of(leaf)];
  const BrickSigns& signs = signs_of(leaf);
  return has(signs.occupied) ? levels.occupied : has(signs.known) ? levels.free : Evidence{0};
}

inline Evidence evidence_at(EvidenceTree::Finder& finder, const Voxel& voxel) {
  return evidence_in(finder.find(block_of(voxel)), index_in_brick(voxel));
}

inline bool blocks(Evidence evidence, Unknown unknown) {
  return evidence > 0 || (evidence == 0 && unknown == Unknown::blocks);
}

/// The voxels of a leaf or uniform node that stop a query.
inline BrickMask blocking_mask(Handle leaf, Unknown unknown) {
  BrickMask mask;
  if (is_uniform(leaf)) {
    mask.fill(blocks(uniform_value(leaf), unknown) ? ~uint64_t{0} : 0);
    return mask;
  }
  const BrickSigns& brick = signs_of(leaf);
  if (unknown == Unknown::passes) return brick.occupied;
  for (int z = 0; z < kBrickSide; ++z) mask[z] = brick.occupied[z] | ~brick.known[z];
  return mask;
}

BrickValues values_of(Handle leaf);

// Each of these writes to the leaf in `slot`. It is cloned first if it is shared, and folded into
// the handle if it ends up uniform.
void set_values(Handle& slot, const BrickValues& values);
void add_values(Handle& slot, const BrickValues& values);
void apply_update(Handle& slot, const BrickUpdate& update);

}  // namespace cenote
