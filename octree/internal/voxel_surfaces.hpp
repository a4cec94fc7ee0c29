#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// A map that scans can be matched against. If it has no sub-voxel surfaces, as one from OctoMap
/// has not, the centres of the occupied voxels that border on free space stand in for them.
Octree with_surfaces(Octree map);

}  // namespace cenote
