#pragma once

#include "cenote/drivers/files/mesh_file.hpp"

namespace cenote {

/// Smooth tunnels 2.4 m wide and high around two blocks, 32 x 18 m in all. The floor is at z = 0,
/// the southern tunnel runs along y = 0 and the middle one along x = 0.
Mesh make_figure_eight();

/// Two 24 x 18 m decks, at z = 0 and z = 2.6, joined by a ramp along each long wall. No edge has a
/// rail. There are pillars, a kerb that wheels can climb, a plinth that they cannot, and a light
/// well.
Mesh make_garage();

/// A random floor of about 12 x 9 m, with rooms joined by doors, and with pillars, crates and
/// beams. The floor is at z = 0, and there is room around x = y = 0.
Mesh make_rooms(uint64_t seed);

}  // namespace cenote
