#include "cenote/planner/internal/local/risk_map.hpp"

#include <tbb/parallel_for_each.h>

#include "cenote/octree/internal/storage.hpp"

namespace cenote {

void RiskMap::add(std::span<const Block> blocks, std::span<const Octree> samples) {
  samples_ = samples.size();
  for (const Block& block : blocks) {
    Counts& counts = counts_[block] = {};
    for (const Octree& sample : samples) {
      const BrickValues values = values_of(OctreeStorage::of(sample).evidence.find(block));
      for (int i = 0; i < kBrickVoxels; ++i) counts[i] += values[i] > 0 ? 1 : 0;
    }
  }
}

void RiskMap::add(std::span<const Block> blocks, const Octree& best,
                  const std::vector<Warp>& warps) {
  samples_ = warps.front().best_from_sample.size();
  std::vector<Block> added;
  std::ranges::copy_if(blocks, std::back_inserter(added),
                       [&](const Block& block) { return counts_.try_emplace(block).second; });
  tbb::parallel_for_each(added, [&](const Block& block) {
    Counts& counts = counts_.at(block);
    EvidenceTree::Finder finder(OctreeStorage::of(best).evidence);
    const Warp& warp = nearest_warp(warps, centre_of_block(block) * best.resolution());
    for (const Pose& best_from_sample : warp.best_from_sample) {
      for (int i = 0; i < kBrickVoxels; ++i) {
        const Vector3 centre = best.centre_of(block * kBrickSide + offset_in_brick(i));
        counts[i] += evidence_at(finder, best.voxel_at(best_from_sample * centre)) > 0 ? 1 : 0;
      }
    }
  });
}

bool RiskMap::covers(std::span<const Block> blocks) const {
  return std::ranges::all_of(blocks, [&](const Block& block) { return counts_.contains(block); });
}

std::vector<RiskMap::Cell> RiskMap::cells() const {
  std::vector<Cell> cells;
  for (const auto& [block, counts] : counts_) {
    for (int i = 0; i < kBrickVoxels; ++i) {
      if (counts[i] > 0)
        cells.push_back(
            {block * kBrickSide + offset_in_brick(i), counts[i] / static_cast<double>(samples_)});
    }
  }
  std::ranges::sort(cells, {}, [](const Cell& cell) {
    return std::tuple(cell.voxel.z(), cell.voxel.y(), cell.voxel.x());
  });
  return cells;
}

Octree RiskMap::blocked_above(double risk, Octree map) const {
  const auto most_allowed = static_cast<int>(risk * static_cast<double>(samples_) + 1e-9);
  EvidenceTree& evidence = OctreeStorage::of(map).evidence;
  for (const auto& [block, counts] : counts_) {
    const BrickValues before = values_of(evidence.find(block));
    BrickValues values;
    for (int i = 0; i < kBrickVoxels; ++i)
      values[i] = counts[i] > most_allowed ? kSurelyOccupied : before[i];
    if (values != before) set_values(evidence.slot(block), values);
  }
  return map;
}

}  // namespace cenote
