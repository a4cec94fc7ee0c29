#pragma once

#include <vector>

#include "cenote/core/frame.hpp"

namespace cenote {

class Archive;

/// Remembers matches that are too doubtful alone, and tells when separate views agree on one
/// correction. A plain wall fits in many places, but different walls rarely err by the same pose.
class ClosureConsensus {
 public:
  struct Match {
    size_t first_scan = 0;  ///< of the view that was matched
    size_t last_scan = 0;
    Vector3 position = Vector3::Zero();  ///< of the robot, in the track frame
    Pose correction = Pose::Identity();  ///< moves the track frame's poses to where they fit
  };

  /// `tolerance` (m) is how far apart two corrections may put the robot, and still agree.
  explicit ClosureConsensus(double tolerance) : tolerance_(tolerance) {}

  /// Adds the newest match, and returns whether enough views that share no scan agree with it.
  bool add(const Match& match);

  void archive(Archive& archive);

 private:
  bool agree(const Match& one, const Match& other) const;

  double tolerance_;
  std::vector<Match> matches_;  // oldest first
};

}  // namespace cenote
