#include "cenote/octree/internal/changes.hpp"

#include <map>

#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

using BlockKey = std::array<int, 3>;

// Three scans' worth.
bool is_firm(Evidence evidence) {
  return evidence >= 3 * kHitEvidence || evidence <= 3 * kMissEvidence;
}

bool is_open_around(EvidenceTree::Finder& map, const Voxel& voxel, int radius) {
  const auto at = [&](int x, int y, int z) { return evidence_at(map, voxel + Voxel(x, y, z)); };
  const bool is_one_layer = at(0, 0, 1) == 0 && at(0, 0, -1) == 0;
  for (int z = -radius; z <= radius && !is_one_layer; ++z) {
    if (at(0, 0, z) >= 0) return false;
  }
  for (int y = -radius; y <= radius; ++y) {
    for (int x = -radius; x <= radius; ++x) {
      if (x * x + y * y <= radius * radius + 1 && at(x, y, 0) >= 0) return false;
    }
  }
  return true;
}

// Takes a block's changes, and those of all the blocks that are chained to it, out of `by_block`.
MapChange take_group(std::map<BlockKey, MapChange>& by_block) {
  MapChange group;
  for (std::vector open{by_block.begin()->first}; !open.empty();) {
    const Block block(open.back().data());
    const auto entry = by_block.extract(open.back());
    open.pop_back();
    if (entry.empty()) continue;
    group.box.extend(entry.mapped().box);
    std::ranges::copy(entry.mapped().appeared, std::back_inserter(group.appeared));
    std::ranges::copy(entry.mapped().gone, std::back_inserter(group.gone));
    for_each_in({block.array() - 1, block.array() + 1}, [&](const Block& next) {
      open.push_back({next.x(), next.y(), next.z()});
    });
  }
  return group;
}

}  // namespace

bool is_in_open_space(const Octree& map, const Voxel& voxel, int radius) {
  EvidenceTree::Finder finder(OctreeStorage::of(map).evidence);
  return evidence_at(finder, voxel) < 0 && is_open_around(finder, voxel, radius);
}

std::vector<MapChange> changes_between(const Octree& before, const Octree& after,
                                       const ChangeSearch& search) {
  const EvidenceTree& earlier = OctreeStorage::of(before).evidence;
  const EvidenceTree& later = OctreeStorage::of(after).evidence;
  EvidenceTree::Finder then(search.beneath != nullptr ? OctreeStorage::of(*search.beneath).evidence
                                                      : earlier);
  EvidenceTree::Finder now(later);
  std::map<BlockKey, MapChange> by_block;
  later.for_each_change(earlier, [&](const Block& block) {
    const Handle old_leaf = then.find(block);
    const Handle new_leaf = now.find(block);
    const BlockKey key{block.x(), block.y(), block.z()};
    if (old_leaf == kNothing || new_leaf == kNothing || by_block.contains(key)) return;
    const BrickMask was_occupied = blocking_mask(old_leaf, Unknown::passes);
    const BrickMask was_not_free = blocking_mask(old_leaf, Unknown::blocks);
    const BrickMask is_occupied = blocking_mask(new_leaf, Unknown::passes);
    const BrickMask is_not_free = blocking_mask(new_leaf, Unknown::blocks);
    for (int z = 0; z < kBrickSide; ++z) {
      const uint64_t gone = was_occupied[z] & ~is_not_free[z];
      for_each_bit(gone | (is_occupied[z] & ~was_not_free[z]), [&](int bit) {
        const int index = 64 * z + bit;
        if (search.beneath != nullptr && (is_firm(evidence_in(earlier.find(block), index)) ||
                                          !is_firm(evidence_in(new_leaf, index))))
          return;
        const bool has_gone = (gone >> bit & 1) != 0;
        const Voxel voxel = block * kBrickSide + offset_in_brick(index);
        if (!is_open_around(has_gone ? now : then, voxel, search.tolerance)) return;
        MapChange& change = by_block[key];
        change.box.extend(
            (has_gone ? change.gone : change.appeared).emplace_back(after.centre_of(voxel)));
      });
    }
  });
  std::vector<MapChange> changes;
  while (!by_block.empty()) {
    MapChange group = take_group(by_block);
    if (group.appeared.size() + group.gone.size() >= search.fewest_voxels)
      changes.push_back(std::move(group));
  }
  return changes;
}

}  // namespace cenote
