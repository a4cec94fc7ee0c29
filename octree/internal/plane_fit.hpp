#pragma once

#include <array>

#include "cenote/octree/octree.hpp"

namespace cenote {

struct PlaneSearch {
  /// Widths of the first and last window tried, in cells of two voxels. Each doubles the last.
  int narrowest = 2;
  int widest = 4;
  /// For scans that lie in one horizontal plane: fit lines, and treat them as vertical walls.
  bool upright = false;
  bool flat_only = false;
  /// Where the point was seen from, if known. Surfaces that were mapped from behind are left out.
  std::optional<Vector3> viewpoint = std::nullopt;
};

/// What the surface data near a point says about where that point belongs.
struct LocalShape {
  /// One plane on a flat surface. Up to three thick ones at a corner, a pole or a bush.
  std::array<Plane, 3> planes;
  size_t count = 0;
  bool is_flat = false;
};

/// Takes the narrowest window around `point` in which the hits are flat, if there is one.
LocalShape local_shape(const Octree& map, const Vector3& point, const PlaneSearch& search);

/// One point for each occupied voxel: its centre, moved onto the local plane if there is one.
std::vector<Vector3> surface_points(const Octree& map);

}  // namespace cenote
