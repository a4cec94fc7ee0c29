#pragma once

#include "cenote/octree/internal/brick.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// Visits all known space brick by brick, which is many times faster than cube by cube.
void for_each_brick(const Octree& map,
                    const std::function<void(const Voxel& corner, const BrickMask& occupied,
                                             const BrickMask& known)>& visit);

/// Neighbours in the list are mostly neighbours in space.
std::vector<Voxel> occupied_voxels(const Octree& map);

}  // namespace cenote
