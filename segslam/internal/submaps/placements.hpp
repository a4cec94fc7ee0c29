#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

class Archive;

/// A point stored relative to the segment in which it was found, so that loop closures move it too.
struct AnchoredPoint {
  Vector3 position = Vector3::Zero();  ///< in the world
  size_t scan = 0;
  Vector3 in_track = Vector3::Zero();
};

void transfer(Archive& archive, AnchoredPoint& anchored);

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
  AnchoredPoint anchored(const Vector3& position) const { return anchored(position, newest_scan); }
  AnchoredPoint anchored(const Vector3& position, size_t scan) const;
  /// Brings an anchored point from an earlier revision up to date.
  void carry(AnchoredPoint& anchored) const;
  Vector3 position_of(const AnchoredPoint& anchored) const {
    return world_from_track(anchored.scan) * anchored.in_track;
  }
};

}  // namespace cenote
