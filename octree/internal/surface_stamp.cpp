#include "cenote/octree/internal/surface_stamp.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {

SurfaceStamp::SurfaceStamp(std::span<const Point> hits, const Pose& map_from_sensor,
                           double resolution)
    : hits_(hits), map_from_sensor_(map_from_sensor), sorted_(resolution) {
  sorted_.insert_surface(hits, map_from_sensor);
  const Vector3 sensor = map_from_sensor.translation() / resolution;
  OctreeStorage::of(sorted_).surface.for_each_leaf([&](Handle leaf, const Block& block, int) {
    patches_.emplace_back(block, patch_of(leaf));
    reach_ = std::max(reach_, (centre_of_block(block) - sensor).norm());
  });
}

// Within a block the turn makes a difference of under a fiftieth of a voxel, so each is only
// shifted.
void SurfaceStamp::add_to(Octree& map, const Pose& map_from_sensor) const {
  constexpr double kMostVoxels = 0.5;
  constexpr double kMostTurn = 0.004;  // rad
  const Vector6 change = difference(map_from_sensor, map_from_sensor_);
  const Vector3 shift = change.head<3>() / map.resolution();
  const Vector3 turn = change.tail<3>();
  if (turn.norm() > kMostTurn || shift.norm() + reach_ * turn.norm() > kMostVoxels)
    return map.insert_surface(hits_, map_from_sensor);
  const Vector3 sensor = map_from_sensor_.translation() / map.resolution();
  SurfaceTree& tree = OctreeStorage::of(map).surface;
  for (const auto& [block, patch] : patches_)
    add_patch(tree.slot(block), patch,
              (shift + turn.cross(centre_of_block(block) - sensor)).cast<float>());
}

}  // namespace cenote
