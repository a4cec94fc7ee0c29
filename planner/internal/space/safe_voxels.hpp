#pragma once

#include "cenote/octree/internal/evidence_tree.hpp"
#include "cenote/planner/internal/space/free_space.hpp"

namespace cenote {

/// Finds the voxels whose centres are in free space, a block at a time, by eroding bit masks.
class SafeVoxels {
 public:
  /// Throws `InputError` if the vehicle is more than 24 voxels in radius.
  explicit SafeVoxels(const FreeSpace& space);

  BrickMask in_block(const Block& block) const;

 private:
  // The ball around a voxel, as runs along x.
  struct Run {
    int y;
    int z;
    int half_length;
  };

  void clip_to_bounds(BrickMask& mask, const Block& block) const;

  const FreeSpace& space_;
  int reach_;  // voxels
  std::vector<Run> ball_;
};

/// Adds the voxels that share a face with the mask, within its block.
BrickMask dilated(const BrickMask& mask);
int count_of(const BrickMask& mask);

/// Splits a mask into its face-connected parts.
std::vector<BrickMask> connected_parts(BrickMask mask);

/// Whether a voxel of `mask` shares a face with one of `beyond`, the next block along `axis`.
bool touches(const BrickMask& mask, const BrickMask& beyond, int axis);

inline bool holds(const BrickMask& mask, const Voxel& voxel) {
  const int index = index_in_brick(voxel);
  return (mask[index / 64] >> index % 64 & 1) != 0;
}

/// The voxel of a mask that is nearest to its centroid, from the block's corner.
Voxel middle_of(const BrickMask& mask);

}  // namespace cenote
