#include "cenote/octree/internal/brick_masks.hpp"

#include "cenote/octree/internal/storage.hpp"

namespace cenote {

void for_each_brick(const Octree& map,
                    const std::function<void(const Voxel& corner, const BrickMask& occupied,
                                             const BrickMask& known)>& visit) {
  BrickMask full;
  full.fill(~uint64_t{0});
  OctreeStorage::of(map).evidence.for_each_leaf([&](Handle leaf, const Block& corner, int level) {
    if (!is_uniform(leaf))
      return visit(corner * kBrickSide, signs_of(leaf).occupied, signs_of(leaf).known);
    if (uniform_value(leaf) == 0) return;
    for_each_in({corner, corner + Block::Constant((1 << level) - 1)}, [&](const Block& block) {
      visit(block * kBrickSide, uniform_value(leaf) > 0 ? full : BrickMask{}, full);
    });
  });
}

std::vector<Voxel> occupied_voxels(const Octree& map) {
  std::vector<Voxel> voxels;
  for_each_brick(map, [&](const Voxel& corner, const BrickMask& occupied, const BrickMask&) {
    for (int z = 0; z < kBrickSide; ++z) {
      for_each_bit(occupied[z], [&](int bit) {
        voxels.emplace_back(corner + Voxel(bit % kBrickSide, bit / kBrickSide, z));
      });
    }
  });
  return voxels;
}

}  // namespace cenote
