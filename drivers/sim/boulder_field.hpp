#pragma once

#include "cenote/drivers/files/mesh_file.hpp"

namespace cenote {

/// Gently rolling ground, 60 m square and with 25 m of air above it, strewn with boulders 0.5 to 2
/// m wide. The origin is on the ground, and clear of them.
Mesh make_boulder_field(uint64_t seed);

}  // namespace cenote
