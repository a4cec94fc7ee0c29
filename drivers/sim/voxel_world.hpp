#pragma once

#include "cenote/drivers/sim/world.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// Whatever the map does not know to be free is solid.
std::unique_ptr<World> make_voxel_world(Octree map);

/// Each point makes its voxel solid. Voxels are large enough to leave no gaps in a surface.
std::unique_ptr<World> make_cloud_world(std::span<const Vector3> points);

}  // namespace cenote
