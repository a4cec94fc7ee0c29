#pragma once

#include "cenote/drivers/files/mesh_file.hpp"

namespace cenote {

Mesh mesh_of_boxes(const std::vector<Box>& boxes);

/// Smooth tunnels 2.4 m wide and high around two blocks, 32 x 18 m in all. The floor is at z = 0,
/// the southern tunnel runs along y = 0 and the middle one along x = 0.
Mesh make_figure_eight();

/// Two 24 x 18 m decks, at z = 0 and z = 2.6, joined by a ramp along each long wall. No edge has a
/// rail. There are pillars, a kerb that wheels can climb, a plinth that they cannot, and a light
/// well.
Mesh make_garage();

/// A smooth tunnel 3 m wide and high, along x from 0 to 80 m, with a chamber at each end. The floor
/// is at z = 0, as in the next two.
Mesh make_tunnel();

/// Seven equal aisles, 2 m wide and 3 m apart, that run along x from 0 to 24 m between racks with a
/// post every 3 m. The first is on y = 0, and a cross aisle joins them at each end.
Mesh make_warehouse();

/// A bare hall of 40 x 24 m around the origin, with a pillar every 8 m. It looks the same after
/// half a turn.
Mesh make_hall();

/// Three rooms in a row along x, 8 m wide, from -8 to 48 m. The walls at x = 8 and 26 have a door
/// 1.4 m wide on y = 0, and there are posts along the sides.
Mesh make_gallery();

/// A random floor of about 12 x 9 m, with rooms joined by doors, and with pillars, crates and
/// beams. The floor is at z = 0, and there is room around x = y = 0.
Mesh make_rooms(uint64_t seed);

}  // namespace cenote
