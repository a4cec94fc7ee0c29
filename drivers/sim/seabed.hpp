#pragma once

#include "cenote/drivers/files/mesh_file.hpp"
#include "cenote/drivers/sim/world.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// A flat sea floor 500 m square and 30 m below z = 0, with a mound about every 110 m.
Mesh make_seabed(uint64_t seed);

/// What a ship would chart from the top of a world, with one sounding for each column of voxels.
Octree chart_of(const World& world, double resolution, uint64_t seed);

}  // namespace cenote
