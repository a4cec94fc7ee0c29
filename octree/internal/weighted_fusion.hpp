#pragma once

#include <unordered_map>

#include "cenote/octree/internal/brick.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// Fuses submaps so that near views outweigh far ones, which keeps doorways open (Reid, 2016). The
/// sums are whole numbers and are clamped only at the end, so their order does not matter.
class WeightedFusion {
 public:
  explicit WeightedFusion(double resolution) : map_(resolution) {}

  /// `path` is where the sensor went, in the submap's frame. It must not be empty.
  void add(const Octree& submap, const Pose& map_from_submap, std::span<const Point> path);
  const Octree& map() const { return map_; }

 private:
  using Sums = std::array<int32_t, kBrickVoxels>;

  Octree map_;
  std::unordered_map<Voxel, std::shared_ptr<const Sums>, VoxelHash> sums_;  // by block
};

}  // namespace cenote
