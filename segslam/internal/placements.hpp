#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

class Archive;

/// A point that is held by the segment in which it was found, so that loop closures carry it along.
struct Tether {
  Vector3 position = Vector3::Zero();  ///< in the world
  size_t scan = 0;
  Vector3 in_track = Vector3::Zero();
};

void transfer(Archive& archive, Tether& tether);

/// Where one solution of the pose graph puts each stretch of the run.
struct Placements {
  struct Stretch {
    size_t first_scan;
    Pose world_from_track;
  };

  std::vector<Stretch> stretches{{0, Pose::Identity()}};  ///< in order; the last has no end
  size_t newest_scan = 0;
  size_t revision = 0;  ///< counts the solutions taken up before this one

  const Pose& world_from_track(size_t scan) const;
  Tether tether(const Vector3& position) const { return tether(position, newest_scan); }
  Tether tether(const Vector3& position, size_t scan) const;
  /// Brings a tether from an earlier revision up to date.
  void carry(Tether& tether) const;
  Vector3 position_of(const Tether& tether) const {
    return world_from_track(tether.scan) * tether.in_track;
  }
};

}  // namespace cenote
