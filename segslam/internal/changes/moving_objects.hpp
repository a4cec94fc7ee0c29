#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

class Archive;

/// An upright cylinder around something that the map has as free space.
struct MovingObject {
  Vector3 position = Vector3::Zero();  ///< of its middle
  Vector3 velocity = Vector3::Zero();
  double radius = 0;       ///< m
  double half_height = 0;  ///< m
  double age = 0;          ///< s since it was seen, over which its position has been predicted
  bool is_moving = false;  ///< or was a moment ago; if not, it may be a fixture that is new

  MovingObject moved_by(const Pose& pose) const;
  /// From a point to its surface (m); negative inside it.
  double gap_to(const Vector3& point) const;
};

/// Finds what moves from the scans alone, as small groups of hits in space that is known to be
/// free. A map shows such things too late, since it takes several hits to overturn a free voxel.
class MovingObjects {
 public:
  /// Takes the hits of a scan from `sensor`, `seconds` after the last, and returns which of them
  /// are on moving objects. A slow object leaves a trail in `map`, but not in an `earlier` copy.
  std::vector<bool> update(std::span<const Vector3> hits, const Vector3& sensor, const Octree& map,
                           const Octree& earlier, double seconds);
  /// Those that have been seen more than once, and lately.
  std::vector<MovingObject> confirmed() const;
  /// Whether anything has ever been seen to move.
  bool has_seen_motion() const { return has_seen_motion_; }
  /// Carries them along when the world's frame changes.
  void move(const Pose& new_from_old);

  void archive(Archive& archive);

 private:
  struct Track {
    MovingObject object;
    int sightings = 1;
    // Since it last completed a step.
    Vector3 step_start = Vector3::Zero();
    double step_seconds = 0;
    size_t step_hits = 0;
  };

  struct Detection {
    MovingObject object;
    size_t hits = 0;
  };

  bool is_on_moving_object(const Vector3& hit, double voxel) const;
  void associate(std::vector<Detection> detections);
  void correct(Track& track, const Detection& detection);

  std::vector<Track> tracks_;
  bool has_seen_motion_ = false;
};

}  // namespace cenote
