#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

struct VoxelHash {
  size_t operator()(const Voxel& voxel) const noexcept {
    return (static_cast<size_t>(voxel.x()) * 73856093) ^
           (static_cast<size_t>(voxel.y()) * 19349669) ^
           (static_cast<size_t>(voxel.z()) * 83492791);
  }
};

}  // namespace cenote
