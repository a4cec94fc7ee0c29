#pragma once

#include "cenote/planner/internal/global/teammates.hpp"

namespace cenote {

/// Finds what moves from the scans alone, as small groups of hits in space that is known to be
/// free. A map shows such things too late, since it takes several hits to overturn a free voxel.
class MovingObjects {
 public:
  struct Object {
    Vector3 position = Vector3::Zero();
    Vector3 velocity = Vector3::Zero();
    double radius = 0;   ///< m
    double seen_at = 0;  ///< s
    int sightings = 1;
  };

  /// `hits` are the newest scan's, from `sensor`, and `map` may hold them already. `time` is in s.
  void update(std::span<const Vector3> hits, const Vector3& sensor, const Octree& map, double time);
  /// Those that have been seen more than once, and lately.
  std::vector<Object> confirmed() const;
  /// Carries them along when the world's frame changes.
  void move(const Pose& new_from_old);

 private:
  std::vector<Vector3> in_free_space(std::span<const Vector3> hits, const Vector3& sensor,
                                     const Octree& map) const;
  void associate(const Object& seen);

  // A slow object leaves a trail in the newest map, but not in one from a moment ago.
  std::optional<Octree> earlier_map_;
  std::optional<Octree> next_earlier_map_;
  double copied_at_ = 0;  // s
  std::vector<Object> objects_;
};

}  // namespace cenote
