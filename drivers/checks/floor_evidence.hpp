#pragma once

#include "cenote/core/frame.hpp"

namespace cenote {

// What one scan says of which way is up. The hits are in the sensor's frame, as `up` is.

/// Counts for and against a direction being up rather than down.
struct Votes {
  double up = 0;
  double down = 0;

  void add(const Votes& more) { *this = {up + more.up, down + more.down}; }
  /// From -1 to 1, and near 0 while there are few.
  double balance() const { return (up - down) / (up + down + 20); }
};

/// The points on the largest level surface below the sensor, and above it. Most sensors are nearer
/// the floor than the ceiling, and outdoors there is none.
Votes level_surfaces(const Points& hits, const Vector3& up);

/// The upper and the lower edges of upright things. More of them stand than hang.
Votes edges_of_things(const Points& hits, const Vector3& up);

/// The normal that most of the roughly level surfaces share, if there is one.
std::optional<Vector3> floor_normal(const Points& hits, const Vector3& up);

}  // namespace cenote
