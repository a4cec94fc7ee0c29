#include "cenote/drivers/sim/world.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/checks/world_check.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/voxel_world.hpp"

namespace cenote {

float range_to_sides(const Box& box, const Vector3& origin, const Point& direction) {
  double range = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < 3; ++axis) {
    if (direction[axis] == 0) continue;
    const double side = direction[axis] > 0 ? box.max()[axis] : box.min()[axis];
    range = std::min(range, (side - origin[axis]) / direction[axis]);
  }
  return static_cast<float>(std::max(range, 0.0));
}

std::vector<float> World::cast(const Vector3& origin, std::span<const Point> directions,
                               double max_range) const {
  constexpr size_t kRaysInATask = 4096;
  constexpr float kNoReturn = std::numeric_limits<float>::infinity();
  std::vector<float> ranges(directions.size(), kNoReturn);
  tbb::parallel_for(size_t{0}, directions.size(), kRaysInATask, [&](size_t first) {
    const size_t count = std::min(kRaysInATask, directions.size() - first);
    cast_at_solids(origin, directions.subspan(first, count), max_range, {&ranges[first], count});
    for (size_t i = first; i < first + count; ++i) {
      float range = std::min(ranges[i], range_to_sides(bounds_, origin, directions[i]));
      if (is_open_above_ && origin.z() + range * directions[i].z() > bounds_.max().z() - 1e-3)
        range = kNoReturn;
      ranges[i] = range <= max_range ? range : kNoReturn;
    }
  });
  return ranges;
}

double World::clearance(const Vector3& point, double limit) const {
  const double to_sides = (point - bounds_.min()).cwiseMin(bounds_.max() - point).minCoeff();
  return to_sides <= 0 ? 0 : distance_to_solids(point, std::min(limit, to_sides));
}

std::unique_ptr<World> load_world(const FilePath& path, const InputConfig& input) {
  require_file(path);
  if (is_octomap_file(path)) {
    Octree map = read_octomap(path);
    if (map.statistics().free_voxels == 0) throw InputError(path, "the map has no free space");
    return make_voxel_world(std::move(map));
  }
  if (is_mesh_file(path)) return make_mesh_world(checked_world(read_mesh(path), path, input));
  if (!is_cloud_file(path)) {
    throw InputError(path, "is not a world: expected .bt, .ot, a mesh or a point cloud");
  }
  Cloud cloud = read_cloud(path, input.bin_floats);
  if (cloud.points.empty()) throw InputError(path, "holds no points");
  return make_cloud_world(checked_world(std::move(cloud.points), path, input));
}

}  // namespace cenote
