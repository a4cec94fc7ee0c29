#include "cenote/drivers/sim/voxel_world.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/evidence_tree.hpp"

namespace cenote {
namespace {

class VoxelWorld : public World {
 public:
  VoxelWorld(Octree map, Unknown unknown, const Box& bounds)
      : World(bounds), map_(std::move(map)), unknown_(unknown) {}

 private:
  void cast_at_solids(const Vector3& origin, std::span<const Point> directions, double max_range,
                      std::span<float> ranges) const override {
    const std::vector<RayEnd> ends = map_.cast(origin, directions, max_range, unknown_);
    for (size_t i = 0; i < ends.size(); ++i) {
      if (ends[i].cause != RayEnd::Cause::out_of_range) ranges[i] = ends[i].range;
    }
  }

  // To the voxels' faces, which is stricter than the map's own distance to their centres.
  double distance_to_solids(const Vector3& point, double limit) const override {
    const double half = map_.resolution() / 2;
    const double far_enough = limit + std::sqrt(3) * half;
    double nearest = std::min(limit, map_.clearance(point, far_enough, unknown_));
    if (map_.is_clear(point, far_enough, unknown_)) return nearest;
    const Box box = grown(Box(point), nearest);
    for_each_in({map_.voxel_at(box.min()), map_.voxel_at(box.max())}, [&](const Voxel& voxel) {
      if (!blocks(map_.evidence(voxel), unknown_)) return;
      nearest = std::min(nearest, grown(Box(map_.centre_of(voxel)), half).exteriorDistance(point));
    });
    return nearest;
  }

  Octree map_;
  Unknown unknown_;
};

// A surface is closed once its voxels hold several points each.
double gapless_resolution(std::span<const Vector3> points) {
  constexpr double kPointsInAVoxel = 2;
  Points local;
  for (const Vector3& point : points) local.emplace_back((point - points.front()).cast<float>());
  const auto distinct = static_cast<double>(thinned(local, 0.005).size());
  for (const double resolution : {0.1, 0.15, 0.2, 0.3, 0.4}) {
    const auto voxels = static_cast<double>(thinned(local, resolution).size());
    if (distinct >= kPointsInAVoxel * voxels) return resolution;
  }
  return 0.5;
}

}  // namespace

std::unique_ptr<World> make_voxel_world(Octree map) {
  const Box bounds = grown(map.bounds(), map.resolution());
  return std::make_unique<VoxelWorld>(std::move(map), Unknown::blocks, bounds);
}

std::unique_ptr<World> make_cloud_world(std::span<const Vector3> points) {
  Octree map(gapless_resolution(points));
  Box bounds;
  for (const Vector3& point : points) {
    map.fill(map.voxel_at(point), 1, kSurelyOccupied);
    bounds.extend(point);
  }
  return std::make_unique<VoxelWorld>(std::move(map), Unknown::passes, bounds);
}

}  // namespace cenote
