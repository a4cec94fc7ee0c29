#include "cenote/octree/internal/underlay.hpp"

#include "cenote/octree/internal/storage.hpp"

namespace cenote {

Octree underlaid(Octree map, const Octree& guess) {
  EvidenceTree& tree = OctreeStorage::of(map).evidence;
  OctreeStorage::of(guess).evidence.for_each_leaf([&](Handle leaf, const Block& corner, int level) {
    const BrickValues guessed = values_of(leaf);
    for_each_in({corner, corner + Block::Constant((1 << level) - 1)}, [&](const Block& block) {
      const BrickValues known = values_of(tree.find(block));
      BrickValues values;
      for (int i = 0; i < kBrickVoxels; ++i)
        values[i] = known[i] == 0 && guessed[i] < 0 ? Evidence{-1} : known[i];
      if (values != known) set_values(tree.slot(block), values);
    });
  });
  return map;
}

}  // namespace cenote
