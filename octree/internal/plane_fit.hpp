#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

struct PlaneSearch {
  /// Widths of the first and last window tried, in cells of two voxels. Each doubles the last.
  int narrowest = 2;
  int widest = 4;
  /// For scans that lie in one horizontal plane: fit lines, and treat them as vertical walls.
  bool upright = false;
};

/// Fits a plane to the hits in the narrowest window around `point` in which they form one.
std::optional<Plane> fit_plane(const Octree& map, const Vector3& point, const PlaneSearch& search);

/// One point for each occupied voxel: its centre, moved onto the local plane if there is one.
std::vector<Vector3> surface_points(const Octree& map);

}  // namespace cenote
