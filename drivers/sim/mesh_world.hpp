#pragma once

#include "cenote/drivers/files/mesh_file.hpp"
#include "cenote/drivers/sim/world.hpp"

namespace cenote {

/// Triangles are solid from both sides, and the world ends at the mesh's bounding box.
std::unique_ptr<World> make_mesh_world(Mesh mesh);

}  // namespace cenote
