#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// What a map says about some points, as shares of them. The rest fall where it knows nothing.
struct Overlap {
  double agreement = 0;  ///< on one of its surfaces
  double conflict = 0;   ///< in space that it has seen to be free

  /// Positive if the points are more likely from this place than from another. A wrong place can
  /// share a floor and a wall with the right one, so conflict counts for much more.
  double score() const { return agreement - 4 * conflict; }
  /// Of the points that the map knows about, the share in conflict.
  double conflict_ratio() const { return conflict > 0 ? conflict / (agreement + conflict) : 0; }
};

/// The map needs both evidence and surfaces.
Overlap overlap_of(const Octree& map, std::span<const Point> points, const Pose& map_from_points);

/// A map's surfaces as points, one for each cell of two voxels.
std::vector<Vector3> cell_points(const Octree& map);

/// At most `count` of `points`, with little of the floor and ceiling, which look alike everywhere.
std::vector<Vector3> distinctive_points(const Octree& map, std::span<const Vector3> points,
                                        size_t count);

}  // namespace cenote
