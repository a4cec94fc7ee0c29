#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// The open space of a cave about 35 m across: a ring of chambers at different heights, with a
/// passage over the middle that makes loops, and two dead ends. There is always room at the origin.
Octree make_cave(uint64_t seed);

/// A flooded shaft about 70 m deep and up to 35 m wide, with a side chamber that two passages join
/// to it. The origin is near the top.
Octree make_sinkhole(uint64_t seed);
/// A round trip from its origin, by the side chamber to the bottom and up the shaft.
std::vector<Vector3> sinkhole_tour(uint64_t seed);

}  // namespace cenote
