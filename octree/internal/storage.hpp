#pragma once

#include "cenote/octree/internal/evidence_tree.hpp"
#include "cenote/octree/internal/surface_tree.hpp"

namespace cenote {

/// Evidence and surfaces hang from separate roots, so writing one never copies the other.
struct OctreeStorage {
  EvidenceTree evidence;
  SurfaceTree surface;

  static const OctreeStorage& of(const Octree& map) { return *map.storage_; }
  static OctreeStorage& of(Octree& map) { return *map.storage_; }
};

/// Nodes in use by all maps of this process.
size_t live_node_count();

/// Voxel coordinates from the corner of the block that holds a point. Single precision is enough
/// in this frame however far the point is from the map's origin.
struct LocalFrame {
  LocalFrame(const Octree& map, const Vector3& point)
      : block(block_of(map.voxel_at(point))),
        origin((point / map.resolution() - block.cast<double>() * kBrickSide)
                   .cast<float>()
                   .cwiseMin(std::nextafter(float{kBrickSide}, 0.0F))) {}

  Block block;
  Point origin;  ///< the point itself, in [0, 8)
};

inline std::span<const float> as_floats(std::span<const Point> points) {
  return {reinterpret_cast<const float*>(points.data()), 3 * points.size()};
}

}  // namespace cenote
