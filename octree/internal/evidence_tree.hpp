#pragma once

#include "cenote/octree/internal/brick.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

struct BrickLeaves {
  static void share(Handle leaf) { pool_of<Brick>().add_owner(leaf); }
  static void release(Handle leaf) {
    if (pool_of<Brick>().remove_owner(leaf)) pool_of<Brick>().recycle(leaf);
  }
};

using EvidenceTree = Tree<BrickLeaves>;

inline const Brick& brick_of(Handle leaf) {
  return *static_cast<const Brick*>(pool_of<Brick>().node(leaf));
}

inline Block block_of(const Voxel& voxel) { return shifted_right(voxel, 3); }
inline int index_in_brick(const Voxel& voxel) {
  return (voxel.x() & 7) | (voxel.y() & 7) << 3 | (voxel.z() & 7) << 6;
}
inline Voxel offset_in_brick(int index) { return {index & 7, index >> 3 & 7, index >> 6}; }

inline Evidence evidence_in(Handle leaf, int index) {
  return is_uniform(leaf) ? uniform_value(leaf) : brick_of(leaf).values[index];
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
  const Brick& brick = brick_of(leaf);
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
