#pragma once

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/octree.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

class Archive;

/// A sonar's beams alone would take minutes to clear room for a vehicle. This class takes the space
/// between neighbouring beams to be free too, to a little short of the nearest of their echoes.
class SonarFreeSpace {
 public:
  explicit SonarFreeSpace(double resolution) : inferred_(resolution) {}

  /// `ends` are those of the latest beams. Whatever `map` has seen for itself stands.
  Octree filled_in(const Octree& map, const Vector3& robot, const std::vector<Vector3>& ends);

  void archive(Archive& archive);

 private:
  Octree inferred_;
};

/// The turn (rad) on the spot with which such a sensor makes its first map.
constexpr double kFirstSweep = 4 * kPi;

/// The yaw rate (rad/s) that sweeps a sparse sensor's beams over its view.
inline double sweeping_rate(const Vehicle& vehicle) {
  constexpr double kShare = 0.87;  // No round angle, so that the beams do not retrace each other.
  return kShare * vehicle.max_yaw_rate;
}

}  // namespace cenote
