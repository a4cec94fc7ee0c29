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
  Path unshared = {};            ///< where it has been, of which no map has come
  bool is_in_formation = false;  ///< with this robot
};

/// A teammate's voxels around something that has changed.
struct MapPatch {
  Box box;
  Octree map;
};

enum class Formation { none, triangle, pentagon, chain };

/// What the leader of a formation tells its followers.
struct FormationLead {
  Formation shape = Formation::none;
  Path route = {};         ///< where it has been, and where it is going
  double travelled = 0;    ///< m along that, to where it is
  double speed = 0;        ///< m/s
  double chain_share = 0;  ///< from 0 for the shape to 1 for a chain
  double chain_rate = 0;   ///< at which that changes, for each second
  bool has_ended = false;
};

/// A robot's part in a formation.
struct FormationRole {
  Formation shape = Formation::none;
  size_t rank = 0;                                   ///< 0 leads
  size_t size = 1;                                   ///< robots in all
  std::optional<FormationLead> lead = std::nullopt;  ///< brought up to now; none if it is stale
};

/// What an explorer knows of its team.
struct Teammates {
  Octree map;  ///< theirs, which stands in wherever the robot has seen nothing itself
  std::vector<Teammate> others;
  size_t unplaced_seniors = 0;  ///< that it hears and that outrank it, but are on other islands
  std::vector<MapPatch> patches = {};  ///< that have come since the last plan
  FormationRole formation = {};
};

/// What a robot's team hears of its mission, besides its path.
struct MissionReport {
  std::optional<Vector3> claim = std::nullopt;  ///< the view that it is heading for
  std::optional<FormationLead> lead = std::nullopt;
  bool is_idle = false;           ///< it is waiting for a goal
  std::string last_failure = {};  ///< why its last goal failed, if it did
};

/// The radius (m) of a sphere about a vehicle's origin that holds all of it.
inline double outer_radius(const Vehicle& vehicle) {
  if (!vehicle.is_wheeled()) return vehicle.radius;
  return Vector3(vehicle.length / 2, vehicle.width / 2, vehicle.height).norm();
}

}  // namespace cenote
