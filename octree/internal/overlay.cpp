#include "cenote/octree/internal/overlay.hpp"

#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

template <typename Leaves>
void borrow_leaf(Tree<Leaves>& tree, const Block& block, Handle leaf) {
  if (tree.find(block) == leaf) return;
  if (!is_uniform(leaf)) Leaves::share(leaf);
  const Handle old = std::exchange(tree.slot(block), leaf);
  if (!is_uniform(old)) Leaves::release(old);
}

void lay_over(EvidenceTree& both, const Block& block, Handle upper, Handle lower) {
  if (upper == kNothing || lower == kNothing || is_uniform(upper))
    return borrow_leaf(both, block, upper == kNothing ? lower : upper);
  BrickValues values = values_of(lower);
  const BrickValues known = values_of(upper);
  for (int i = 0; i < kBrickVoxels; ++i) values[i] = known[i] != 0 ? known[i] : values[i];
  set_values(both.slot(block), values);
}

}  // namespace

Box Overlay::update(const Octree& upper, const Octree& lower) {
  const OctreeStorage& above = OctreeStorage::of(upper);
  const OctreeStorage& below = OctreeStorage::of(lower);
  OctreeStorage& both = OctreeStorage::of(both_);
  const auto redo_evidence = [&](const Block& block) {
    lay_over(both.evidence, block, above.evidence.find(block), below.evidence.find(block));
  };
  const auto redo_surface = [&](const Block& block) {
    const Handle own = above.surface.find(block);
    borrow_leaf(both.surface, block, own != kNothing ? own : below.surface.find(block));
  };
  Box changed;
  above.evidence.for_each_change(OctreeStorage::of(upper_).evidence, redo_evidence);
  below.evidence.for_each_change(OctreeStorage::of(lower_).evidence, [&](const Block& block) {
    redo_evidence(block);
    changed.extend(centre_of_block(block) * lower.resolution());
  });
  above.surface.for_each_change(OctreeStorage::of(upper_).surface, redo_surface);
  below.surface.for_each_change(OctreeStorage::of(lower_).surface, redo_surface);
  upper_ = upper;
  lower_ = lower;
  return changed;
}

}  // namespace cenote
