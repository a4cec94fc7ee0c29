#pragma once

#include "cenote/drivers/results/scene.hpp"

namespace cenote {

/// A small disc of the map's surface.
struct Surfel {
  Vector3 position;
  Point normal;       ///< towards the free side
  bool is_two_sided;  ///< or it has no free side that is known
  size_t first_scan;
  bool is_buried = false;  ///< with no free space near it
};

struct Surfels {
  std::vector<Surfel> discs;
  double spacing = 0;  ///< m; a whole number of voxels
};

/// One for each occupied voxel, or for each cube of several if there would be more than about
/// `most`.
Surfels surfels_of(const Scene& scene, size_t most);

}  // namespace cenote
