#pragma once

#include "cenote/drivers/sim/buildings.hpp"
#include "cenote/drivers/sim/range_sensor.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// A 12 x 8 x 3 m room around the origin, with two pillars.
Mesh room_mesh();
/// Two 4 x 4 x 2 m rooms, around the origin and around x = 4, joined by a door of this width.
Mesh two_rooms_mesh(double door_width);

/// A scan of a few thousand points with 1 cm of noise.
Scan scan_of(const World& world, const Pose& world_from_sensor, uint64_t seed = 0);

/// Overwrites the voxels whose centres are in `box`.
void fill_box(Octree& map, const Box& box, Evidence evidence);

/// Frames along an arc through the room, with odometry that drifts by 5% and 1 degree a metre.
struct Drive {
  std::vector<Frame> frames;
  Trajectory truth;
};
Drive drive_through_room(size_t scans);

}  // namespace cenote
