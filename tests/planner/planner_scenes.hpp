#pragma once

#include "cenote/tests/support/scenes.hpp"

namespace cenote {

/// Free space from -1.6 m to 4.8 m, split at x = 2 by a wall with a square hole around y = z = 1.
inline Octree walled_map(double hole_width) {
  Octree map(0.1);
  map.fill(Voxel::Constant(-16), 64, kSurelyFree);
  fill_box(map, {Vector3(2, -1.6, -1.6), Vector3(2.1, 4.8, 4.8)}, kSurelyOccupied);
  fill_box(map, {Vector3(2, 1, 1), Vector3(2.1, 1 + hole_width, 1 + hole_width)}, kSurelyFree);
  return map;
}

}  // namespace cenote
