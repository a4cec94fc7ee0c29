#include "cenote/drivers/results/surfels.hpp"

#include <unordered_map>

#include <tbb/parallel_for_each.h>
#include <tbb/parallel_invoke.h>
#include <utility>

#include "cenote/core/internal/point_tree.hpp"
#include "cenote/octree/internal/brick_masks.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"

namespace cenote {
namespace {

Voxel cube_holding(const Vector3& point, double side) {
  return (point / side).array().floor().cast<int>();
}

std::vector<Surfel> one_in_each_cube(const std::vector<Vector3>& points, double side,
                                     double voxel) {
  std::unordered_map<Voxel, size_t, VoxelHash> numbers;
  std::vector<Surfel> discs;
  std::vector<double> counts;
  if (side < 1.5 * voxel) {
    for (const Vector3& point : points) discs.push_back({point, Point::UnitZ(), true, 0});
    return discs;
  }
  for (const Vector3& point : points) {
    const auto [entry, is_new] = numbers.try_emplace(cube_holding(point, side), discs.size());
    if (is_new) discs.push_back({point, Point::UnitZ(), true, 0});
    counts.resize(discs.size());
    Vector3& mean = discs[entry->second].position;
    mean += (point - mean) / ++counts[entry->second];
  }
  return discs;
}

// Moves it onto the sub-voxel surface too, if there is one.
void orient(Surfel& disc, const Octree& map) {
  constexpr int kReach = 3;  // voxels, since noise makes a wall that thick
  Vector3 towards_free = Vector3::Zero();
  bool borders_on_free = false;
  EvidenceTree::Finder tree(OctreeStorage::of(map).evidence);
  const Voxel own = map.voxel_at(disc.position);
  for (int axis = 0; axis < 3; ++axis) {
    for (int step = -kReach; step <= kReach; ++step) {
      if (step == 0 || evidence_at(tree, own + step * Voxel::Unit(axis)) >= 0) continue;
      towards_free[axis] += step > 0 ? 1 : -1;
      borders_on_free = true;
    }
  }
  disc.is_buried = !borders_on_free;
  Vector3 normal = towards_free.isZero() ? Vector3::UnitZ() : towards_free.normalized();
  if (const std::optional<Plane> plane = map.plane_near(disc.position)) {
    // Only a plane that lies across the way to the free space can tell its own sides apart.
    if (towards_free.isZero() || std::abs(plane->normal.dot(normal)) > 0.3)
      normal = plane->normal.dot(normal) < 0 ? -plane->normal : plane->normal;
    const double height = normal.dot(disc.position - plane->point);
    if (std::abs(height) < 1.5 * map.resolution()) disc.position -= height * normal;
  }
  disc.normal = normal.cast<float>();
  disc.is_two_sided = towards_free.norm() < 0.5;
}

using ScanByCube = std::unordered_map<Voxel, size_t, VoxelHash>;

ScanByCube first_scans_of(const Scene& scene, double side) {
  ScanByCube first_seen;
  for (const Keyframe& keyframe : scene.keyframes) {
    const Pose world_from_sensor = keyframe.map_from_sensor();
    std::optional<Voxel> last;
    const auto scan = keyframe.observation->scan.read();
    for (const Point& hit : scan->hits) {
      const Voxel cube = cube_holding(world_from_sensor * hit.cast<double>(), side);
      if (std::exchange(last, cube) != cube)
        first_seen.try_emplace(cube, keyframe.observation->index);
    }
  }
  return first_seen;
}

// With no keyframe to tell, a place is taken to be seen from the nearest pose.
void date(std::vector<Surfel>& discs, const Scene& scene, const ScanByCube& first_seen,
          double side) {
  std::vector<Vector3> positions;
  for (const StampedPose& each : scene.tracks.back().poses)
    positions.emplace_back(each.pose.translation());
  if (positions.empty()) return;
  const PointTree track(positions);
  tbb::parallel_for_each(discs, [&](Surfel& disc) {
    const auto found = first_seen.find(cube_holding(disc.position, side));
    disc.first_scan =
        found != first_seen.end() ? found->second : track.nearest(disc.position, 1, 1e9).at(0);
  });
}

}  // namespace

Surfels surfels_of(const Scene& scene, size_t most) {
  std::vector<Vector3> occupied;
  for (const Voxel& each : occupied_voxels(scene.map))
    occupied.push_back(scene.map.centre_of(each));
  const double voxel = scene.map.resolution();
  Surfels result;
  for (double voxels = std::max(
           std::floor(std::sqrt(static_cast<double>(occupied.size()) / static_cast<double>(most))),
           1.0);
       result.spacing == 0 || result.discs.size() > most; ++voxels)
    result = {one_in_each_cube(occupied, voxels * voxel, voxel), voxels * voxel};
  const double side = std::max(result.spacing, 3 * voxel);
  ScanByCube first_seen;
  tbb::parallel_invoke(
      [&] { tbb::parallel_for_each(result.discs, [&](Surfel& disc) { orient(disc, scene.map); }); },
      [&] { first_seen = first_scans_of(scene, side); });
  if (!std::ranges::all_of(result.discs, &Surfel::is_buried))
    std::erase_if(result.discs, [](const Surfel& disc) { return disc.is_buried; });
  date(result.discs, scene, first_seen, side);
  return result;
}

}  // namespace cenote
