#pragma once

#include <unordered_set>

#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"

namespace cenote {

/// Measures from the truth how much of the walkers a map has kept.
class TrailCheck {
 public:
  explicit TrailCheck(double resolution) : grid_(resolution) {}

  /// Notes the voxels in which the frame's beams have hit a walker, away from all that is fixed.
  void add(const Frame& frame, const Simulator& simulator);
  size_t voxels() const { return hit_.size(); }
  /// The share of those that are free in a map.
  double share_free(const Octree& map) const;

 private:
  Octree grid_;
  std::unordered_set<Voxel, VoxelHash> hit_;
};

}  // namespace cenote
