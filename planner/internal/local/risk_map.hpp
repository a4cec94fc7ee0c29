#pragma once

#include <unordered_map>

#include "cenote/octree/internal/brick.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"
#include "cenote/octree/octree.hpp"
#include "cenote/segslam/internal/samples/warp.hpp"

namespace cenote {

/// For each voxel of some blocks, the share of the map samples that put an obstacle in it (Lázaro,
/// 2015).
class RiskMap {
 public:
  struct Cell {
    Voxel voxel;
    double risk = 0;
  };

  /// From samples that are maps of their own.
  void add(std::span<const Block> blocks, std::span<const Octree> samples);
  /// From samples that are `best`, bent by the warps, of which there must be one at least.
  void add(std::span<const Block> blocks, const Octree& best, const std::vector<Warp>& warps);
  bool covers(std::span<const Block> blocks) const;

  /// Those with any risk, in a fixed order.
  std::vector<Cell> cells() const;
  /// `map`, with an obstacle in each voxel that has more than that risk.
  Octree blocked_above(double risk, Octree map) const;

 private:
  using Counts = std::array<uint16_t, kBrickVoxels>;

  std::unordered_map<Block, Counts, VoxelHash> counts_;
  size_t samples_ = 1;
};

}  // namespace cenote
