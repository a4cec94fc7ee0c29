#pragma once

#include "cenote/filter/internal/particles/mapping_filter.hpp"
#include "cenote/segslam/closure.hpp"

namespace cenote {

// Tracking never jumps, so all segments share one smooth but drifting frame, called `track`. The
// pose graph says where each piece of that frame lies in the world.

/// A match of one keyframe to an earlier segment.
struct LoopConstraint {
  size_t segment = 0;
  Pose body_then = Pose::Identity();  ///< in the track frame as that segment knew it
  Pose body_now = Pose::Identity();   ///< in the track frame as it is now
  Matrix6 information = Matrix6::Zero();
  bool is_firm = false;  ///< constrained in every direction
  Closure record;

  Pose then_from_now() const { return body_then * body_now.inverse(); }
};

/// Which way was up at one keyframe, by an IMU.
struct GravityMeasurement {
  size_t scan = 0;
  Vector3 up = Vector3::UnitZ();  ///< in the body's frame
  double sigma = 0;               ///< rad; zero if it is not known
};

/// A stretch of the run.
struct Segment {
  Pose start = Pose::Identity();  ///< the pose before its first scan, common to all versions
  size_t first_scan = 0;
  bool follows_loss = false;         ///< nothing but a guess joins it to the segment before
  std::vector<Pose> path;            ///< the best estimate for each scan
  std::vector<Keyframe> keyframes;   ///< placed along `path`
  std::vector<Matrix6> covariances;  ///< of each keyframe, given the one before
  std::vector<Matrix6> drifts;       ///< of each keyframe, as in `KeyframeError`
  std::vector<LoopConstraint> loops;
  std::optional<GravityMeasurement> gravity;
  std::vector<Particle> versions;  ///< surviving particles, as they ended the segment
  std::vector<double> weights;     ///< of the versions

  const Pose& end() const { return path.empty() ? start : path.back(); }
  size_t keyframe_at(size_t scan) const {
    const auto scan_of = [](const Keyframe& keyframe) { return keyframe.observation->index; };
    return std::ranges::lower_bound(keyframes, scan, {}, scan_of) - keyframes.begin();
  }
};

/// How uncertain one segment's place is from another's.
struct Link {
  size_t segment = 0;
  Vector3 position = Vector3::Zero();  ///< where they meet, in the world; turns pivot here
  double shift_variance = 0;           ///< m²
  double turn_variance = 0;            ///< rad²
  bool is_guess = false;               ///< it spans a loss of tracking
};

/// Places the open segment: a link to a closed one, and that one's track frame from today's.
struct Anchor {
  Link link;
  Pose then_from_now = Pose::Identity();
  Vector3 track_position = Vector3::Zero();  ///< of the link, in today's track frame
};

}  // namespace cenote
