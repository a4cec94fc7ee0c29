#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

/// Another robot, placed in this robot's live map.
struct Teammate {
  Vector3 position = Vector3::Zero();
  Vector3 velocity = Vector3::Zero();
  double age = 0;     ///< s over which that position has been extrapolated
  double radius = 0;  ///< m
  bool has_right_of_way = false;
  bool is_exploring = false;
  Path ahead = {};  ///< the next stretch of its path
  std::optional<Vector3> goal = std::nullopt;
  Path unshared = {};  ///< where it has been, of which no map has come
};

/// What an explorer knows of its team.
struct Teammates {
  Octree map;  ///< theirs, which stands in wherever the robot has seen nothing itself
  std::vector<Teammate> others;
  size_t unplaced_seniors = 0;  ///< that it hears and that outrank it, but are on other islands
};

/// The radius (m) of a sphere about a vehicle's origin that holds all of it.
inline double outer_radius(const Vehicle& vehicle) {
  if (!vehicle.is_wheeled()) return vehicle.radius;
  return Vector3(vehicle.length / 2, vehicle.width / 2, vehicle.height).norm();
}

}  // namespace cenote
