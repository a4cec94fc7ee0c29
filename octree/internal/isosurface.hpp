#pragma once

#include <array>

#include "cenote/octree/octree.hpp"

namespace cenote {

struct Isosurface {
  std::vector<Vector3> vertices;
  std::vector<std::array<uint32_t, 3>> triangles;  ///< anticlockwise when seen from free space
};

/// Marching cubes over the border between occupied and free voxels. Where the map has sub-voxel
/// surfaces, the vertices lie on them.
Isosurface isosurface_of(const Octree& map);

}  // namespace cenote
