#pragma once

#include "cenote/segslam/internal/closure/loop_closer.hpp"

namespace cenote {

/// The places where the robot may have re-entered its map, followed until the scans rule them out.
/// At most one is adopted and in the pose graph, and even that one may yet be withdrawn, since a
/// repeating building fits in the wrong place for a long way.
class RivalClosures {
 public:
  struct Rival {
    Closure match;          ///< that proposed it
    LoopConstraint latest;  ///< match that it has had
    bool is_adopted = false;
    double conflict = 0;  ///< summed over the latest views
    size_t unconfirmed_views = 0;
  };

  struct Verdict {
    bool withdraws = false;                 ///< the adopted one has been refuted
    std::optional<LoopConstraint> adopted;  ///< of the last one left, at the newest keyframe
    std::vector<Closure> refused;
  };

  RivalClosures() = default;
  /// The first segment that depends on the outcome, and its first scan.
  RivalClosures(std::vector<Rival> rivals, size_t first_segment, size_t first_scan)
      : rivals_(std::move(rivals)), first_segment_(first_segment), first_scan_(first_scan) {}

  /// Call it once for each view.
  Verdict weigh(LoopCloser& closer, std::span<const Keyframe> recent);
  /// Lets the adopted one stand, and refuses the others.
  std::vector<Closure> settle();

  const std::vector<Rival>& rivals() const { return rivals_; }
  size_t first_segment() const { return first_segment_; }
  size_t first_scan() const { return first_scan_; }

  void archive(Archive& archive);

 private:
  void follow(Rival& rival, LoopCloser& closer, std::span<const Keyframe> recent) const;

  std::vector<Rival> rivals_;
  size_t first_segment_ = 0;
  size_t first_scan_ = 0;
  size_t views_ = 0;
};

}  // namespace cenote
