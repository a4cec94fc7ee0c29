#include "cenote/match/internal/overlap.hpp"

#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {

Overlap overlap_of(const Octree& map, std::span<const Point> points, const Pose& map_from_points) {
  const double voxel = map.resolution();
  const double share = 1 / static_cast<double>(std::max<size_t>(points.size(), 1));
  Overlap overlap;
  for (const Point& each : points) {
    const Vector3 point = map_from_points * each.cast<double>();
    // Sparse beams leave gaps between the occupied voxels of a surface, which its plane bridges.
    const auto is_on_plane = [&] {
      const auto plane = map.plane_near(point);
      return plane && std::abs(plane->normal.dot(point - plane->point)) < voxel;
    };
    if (!map.is_clear(point, 1.5 * voxel, Unknown::passes) || is_on_plane()) {
      overlap.agreement += share;
    } else if (map.evidence(map.voxel_at(point)) < 0 &&
               map.is_clear(point, 2.5 * voxel, Unknown::passes)) {
      overlap.conflict += share;
    }
  }
  return overlap;
}

std::vector<Vector3> cell_points(const Octree& map) {
  std::vector<Vector3> points;
  for_each_cell(OctreeStorage::of(map).surface, [&](const Block& block, const Moments& moments) {
    points.emplace_back((centre_of_block(block) + moments.mean().cast<double>()) *
                        map.resolution());
  });
  return points;
}

std::vector<Vector3> distinctive_points(const Octree& map, std::span<const Vector3> points,
                                        size_t count) {
  constexpr size_t kLevelPointsForEachKept = 6;
  const size_t stride = points.size() / (4 * count) + 1;
  std::vector<Vector3> telling;
  for (size_t i = 0, level_points = 0; i < points.size(); i += stride) {
    const auto plane = map.plane_near(points[i]);
    const bool is_level = plane && std::abs(plane->normal.z()) > 0.85;
    if (!is_level || level_points++ % kLevelPointsForEachKept == 0) telling.push_back(points[i]);
  }
  return strided(telling, count);
}

}  // namespace cenote
