#pragma once

#include <functional>
#include <span>
#include <vector>

#include "cenote/octree/internal/brick.hpp"
#include "cenote/octree/ray_end.hpp"

namespace cenote {

/// A dense index over a box of bricks, filled as rays reach them. Coordinates are in voxels from
/// the corner of the brick that holds the rays' origin.
struct CastTable {
  static constexpr int32_t kNotLoaded = 0;
  /// An entry's low bits say which layers along z hold a blocking voxel. The rest index `masks`.
  static constexpr int kLayerBits = 8;
  static constexpr int32_t kOpen = 1 << kLayerBits;  ///< nothing blocks, so `masks[1]` is empty

  std::array<int32_t, 3> first_brick;
  std::array<int32_t, 3> size;
  std::vector<int32_t> entries;  ///< for each brick, x fastest
  /// Each brick's blocking voxels, followed by its occupied ones.
  std::vector<std::array<BrickMask, 2>> masks;
  /// Fills in the entry with this index.
  std::function<void(int32_t)> load;
};

/// `xyz` holds three floats a direction. A ray that leaves the table's box, less one brick on each
/// side, is out of range. Ranges are multiplied by `resolution`.
void cast_in_table(const std::array<float, 3>& origin, std::span<const float> xyz, float max_range,
                   float resolution, CastTable& table, RayEnd* results);

}  // namespace cenote
