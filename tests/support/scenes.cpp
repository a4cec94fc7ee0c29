#include "cenote/tests/support/scenes.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/octree/internal/tree.hpp"

namespace cenote {

Mesh room_mesh() {
  return mesh_of_boxes({{Vector3(-6, -4, -1), Vector3(6, 4, 2)},
                        {Vector3(2, -3, -1), Vector3(3, -2, 2)},
                        {Vector3(-4, 2, -1), Vector3(-3.2, 3, 1)}});
}

Mesh two_rooms_mesh(double door_width) {
  return mesh_of_boxes({{Vector3(-2, -2, -1), Vector3(6, 2, 1)},
                        {Vector3(1.85, -2, -1), Vector3(2.15, 1.5 - door_width, 1)},
                        {Vector3(1.85, 1.5, -1), Vector3(2.15, 2, 1)}});
}

Scan scan_of(const World& world, const Pose& world_from_sensor, uint64_t seed) {
  static const RangeSensor sensor({.view = {}, .columns = 128, .rows = 32, .noise = 0.01});
  return sensor.scan(world, world_from_sensor, {seed, Stream::test});
}

void fill_box(Octree& map, const Box& box, Evidence evidence) {
  const Box centres = grown(box, -map.resolution() / 2 + 1e-6);
  for_each_in({map.voxel_at(centres.min()), map.voxel_at(centres.max())},
              [&](const Voxel& voxel) { map.fill(voxel, 1, evidence); });
}

Drive drive_through_room(size_t scans) {
  const auto world = make_mesh_world(room_mesh());
  Drive drive;
  Pose truth = level_pose({0, -1.5, 0}, 0);
  Pose odometry = truth;
  for (size_t i = 0; i < scans; ++i) {
    const double time = 0.1 * static_cast<double>(i);
    drive.frames.push_back({time, odometry, Pose::Identity(), scan_of(*world, truth, i)});
    drive.truth.push_back({time, truth});
    truth = truth * level_pose({0.25, 0, 0}, 0.13);
    odometry = odometry * level_pose({0.2625, 0, 0.005}, 0.13 + radians(0.25));
  }
  return drive;
}

}  // namespace cenote
