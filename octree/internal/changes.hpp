#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// Whether a voxel and all within `radius` voxels of it are known to be free. Above and below, the
/// map of a 2D laser may know nothing.
bool is_in_open_space(const Octree& map, const Voxel& voxel, int radius);

/// One thing that has appeared, gone or moved. Positions are the centres of voxels (m).
struct MapChange {
  Box box;
  std::vector<Vector3> appeared = {};
  std::vector<Vector3> gone = {};
};

struct ChangeSearch {
  /// Voxels around a surface of the other map, in which a difference is put down to a pose error.
  int tolerance = 2;
  size_t fewest_voxels = 4;
  /// If given, it takes the place of the earlier map where that has little evidence, and only the
  /// changes against it count.
  const Octree* beneath = nullptr;
};

/// The groups of voxels that are occupied in one map and in open space in the other. Between two
/// copies of one map it takes time only for what has been written since.
std::vector<MapChange> changes_between(const Octree& before, const Octree& after,
                                       const ChangeSearch& search = {});

}  // namespace cenote
