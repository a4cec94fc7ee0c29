#include "cenote/planner/internal/space/start_space.hpp"

#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/space/config.hpp"

namespace cenote {

Octree start_space(const FreeSpace& space, const Vector3& start, const SensorView& view,
                   bool is_level) {
  const Octree& map = space.map();
  const double voxel = map.resolution();
  const double middle = is_level ? 0
                                 : std::clamp((view.low + view.high) / 2, -kStartSpace.steepest,
                                              kStartSpace.steepest);
  const double slope = std::tan(middle);
  // A sloping layer needs some more room, for a way through the voxels' steps.
  const double half_height =
      (space.clearance() + voxel / 2) / std::cos(middle) + voxel * std::abs(slope);
  const auto reach = [&](double height, double half_view) {
    return height / std::tan(std::clamp(half_view, kStartSpace.narrowest_half_view,
                                        kStartSpace.widest_half_view));
  };
  const double radius = std::max(reach(half_height + view.origin.z(), middle - view.low),
                                 reach(half_height - view.origin.z(), view.high - middle)) +
                        view.origin.head<2>().norm() + voxel;

  Octree layer(voxel);
  const Vector3 half(radius, radius, 0);
  for_each_in({map.voxel_at(start - half), map.voxel_at(start + half)}, [&](const Voxel& column) {
    Vector3 point = map.centre_of(column);
    const double distance = (point - start).head<2>().norm();
    point.z() = start.z() + slope * distance;
    if (distance > radius || !map.is_clear(start, point, 0.75 * voxel, Unknown::passes)) return;
    const Vector3 up = half_height * Vector3::UnitZ();
    for_each_in({map.voxel_at(point - up), map.voxel_at(point + up)}, [&](const Voxel& each) {
      if (std::abs(map.centre_of(each).z() - point.z()) <= half_height) layer.fill(each, 1, -1);
    });
  });
  return layer;
}

}  // namespace cenote
