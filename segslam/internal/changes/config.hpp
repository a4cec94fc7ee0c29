#pragma once

#include <cstddef>

namespace cenote {

// What moves, and what has changed.

struct MovingObjectsConfig {
  double farthest_voxels = 100;  ///< from the sensor
  int clear_voxels = 2;          ///< around a hit, all known to be free, for it not to be on a wall
  size_t most_hits = 2000;       ///< that are grouped; with more, it is the pose that is wrong
  double gap_voxels = 4;         ///< between the hits on one object
  size_t fewest_hits = 2;        ///< on an object
  double widest = 1.2;           ///< m in radius; a wider one is a wall that the map has misplaced
  double tallest = 2.6;          ///< m, likewise
  double widest_part = 0.8;      ///< m across, of what is tracked as one object
  double fastest = 3;            ///< m/s by which an object may stray from its predicted course
  double smoothing = 0.15;       ///< s over which its velocity is averaged
  double memory = 0.8;           ///< s for which one that is out of sight is taken to go on
  double longest_memory = 1.5;   ///< s, the same for one that is known to move
  double step = 0.35;            ///< m that an object must go to count as moving
  double slowest = 0.35;         ///< m/s at which it must go that far
  size_t telling_hits = 30;      ///< that it must have had on the way
  double patience = 3;           ///< s at rest after which it is mapped
  double margin_voxels = 2;      ///< around a moving object, in which hits are its own
};
inline constexpr MovingObjectsConfig kMovingObjects;

struct ChangeLogConfig {
  size_t scans_for_a_copy = 15;  ///< of the map; changes are against the copy before the last
  size_t scans_for_a_search = 2;
  /// For which beams are still kept after a change was last found. Far off, few beams cross each
  /// voxel, and it takes nine to clear one.
  size_t scans_after = 30;
  /// Around the voxels that have changed. It takes in the edges of a door, which are near its
  /// frame.
  double margin_voxels = 4;
};
inline constexpr ChangeLogConfig kChangeLog;

}  // namespace cenote
