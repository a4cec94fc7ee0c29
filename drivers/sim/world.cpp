#include "cenote/drivers/sim/world.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/voxel_world.hpp"

namespace cenote {
namespace {

float range_to_sides(const Box& box, const Vector3& origin, const Point& direction) {
  double range = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < 3; ++axis) {
    if (direction[axis] == 0) continue;
    const double side = direction[axis] > 0 ? box.max()[axis] : box.min()[axis];
    range = std::min(range, (side - origin[axis]) / direction[axis]);
  }
  return static_cast<float>(std::max(range, 0.0));
}

// The share of directions in which the world's own solids come before its bounds.
double enclosure(const World& world, const Vector3& point) {
  Random random(0, Stream::start);
  Points directions(64);
  for (Point& direction : directions) {
    for (float& part : direction) part = static_cast<float>(random.normal());
    direction.normalize();
  }
  const auto ranges = world.cast(point, directions, world.bounds().sizes().norm());
  double enclosed = 0;
  for (size_t i = 0; i < ranges.size(); ++i) {
    enclosed += ranges[i] < range_to_sides(world.bounds(), point, directions[i]) ? 1 : 0;
  }
  return enclosed / static_cast<double>(ranges.size());
}

}  // namespace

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

std::unique_ptr<World> load_world(const FilePath& path) {
  require_file(path);
  if (is_octomap_file(path)) {
    Octree map = read_octomap(path);
    if (map.statistics().free_voxels == 0) throw InputError(path, "the map has no free space");
    return make_voxel_world(std::move(map));
  }
  if (is_mesh_file(path)) return make_mesh_world(read_mesh(path));
  if (!is_cloud_file(path)) {
    throw InputError(path, "is not a world: expected .bt, .ot, a mesh or a point cloud");
  }
  const Cloud cloud = read_cloud(path);
  if (cloud.points.empty()) throw InputError(path, "holds no points");
  return make_cloud_world(cloud.points);
}

std::optional<Vector3> find_start(const World& world, const Box& region, double radius) {
  constexpr int kTries = 20000;
  constexpr int kEnoughToChooseFrom = 300;
  const Box box = region.intersection(world.bounds());
  if (box.isEmpty()) return std::nullopt;
  const double roomy = 4 * radius;
  Random random(0, Stream::start);
  std::optional<Vector3> best;
  double best_score = 0;
  for (int attempt = 0, found = 0; attempt < kTries && found < kEnoughToChooseFrom; ++attempt) {
    Vector3 point;
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] = std::round(100 * random.uniform(box.min()[axis], box.max()[axis])) / 100;
    }
    const double to_region = (point - region.min()).cwiseMin(region.max() - point).minCoeff();
    const double room = std::min(world.clearance(point, roomy), to_region);
    if (room < 2 * radius) continue;
    ++found;
    const double score = 1 + room / roomy + 2 * enclosure(world, point) -
                         (point - box.center()).norm() / box.sizes().norm();
    if (score > best_score) best = point;
    best_score = std::max(best_score, score);
  }
  return best;
}

}  // namespace cenote
