#pragma once

#include <unordered_map>

#include "cenote/octree/internal/voxel_hash.hpp"
#include "cenote/planner/internal/space/safe_voxels.hpp"

namespace cenote {

/// A connected part of one block's safe voxels. There are hundreds of times fewer of these than
/// voxels, and yet a search over them, unlike sampling, misses no opening that the vehicle fits.
struct SafeRegion {
  Block block;
  BrickMask voxels;
  Voxel middle;
  double room;  ///< the share of its block that it fills
};

/// The safe regions of a free space, found as they are asked for.
class SafeRegions {
 public:
  explicit SafeRegions(const FreeSpace& space) : space_(space), safe_(space) {}

  const FreeSpace& space() const { return space_; }
  const SafeRegion& operator[](size_t id) const { return regions_[id]; }
  size_t size() const { return regions_.size(); }
  Vector3 position_of(size_t id) const { return space_.map().centre_of(regions_[id].middle); }

  /// The first id in a block, and the one after its last.
  std::pair<size_t, size_t> in_block(const Block& block);
  std::optional<size_t> holding(const Voxel& voxel);
  /// The nearest safe voxel that the vehicle can fly straight to from `point`.
  std::optional<Voxel> entry_from(const Vector3& point);

 private:
  const FreeSpace& space_;
  SafeVoxels safe_;
  std::vector<SafeRegion> regions_;
  std::unordered_map<Block, std::pair<size_t, size_t>, VoxelHash> blocks_;
};

}  // namespace cenote
