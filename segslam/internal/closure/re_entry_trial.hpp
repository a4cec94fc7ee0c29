#pragma once

#include "cenote/segslam/internal/closure/rival_closures.hpp"

namespace cenote {

/// Tests a loop closure over a few keyframes, during which some particles believe that the robot
/// has re-entered an old segment and the rest do not. Topology 0 stays, and topology i takes the
/// i-th match.
class ReEntryTrial {
 public:
  struct Outcome {
    std::vector<RivalClosures::Rival> rivals;  ///< the winner, or those that the scans left level
    std::vector<Closure> refused;
  };

  ReEntryTrial() = default;
  explicit ReEntryTrial(const std::vector<LoopConstraint>& matches);

  /// `seed` for those that stay, and for each match a copy with the old segment's surfaces added.
  std::vector<MappingFilter::Start> starts(const Octree& seed, LoopCloser& closer) const;
  /// Rewards each topology by how well its old segment explains the newest keyframe.
  void weigh(LoopCloser& closer, std::span<const Keyframe> recent, MappingFilter& filter);
  bool is_over() const;

  /// Gives the winner's loop constraints to the segment, and discards the versions of every other
  /// topology, since no particle can reach them any more.
  Outcome settle(Segment& segment) const;

  void archive(Archive& archive);

 private:
  struct Hypothesis {
    LoopConstraint match;
    std::vector<LoopConstraint> loops;
    double evidence = 0;
  };

  std::vector<Hypothesis> hypotheses_;
  size_t keyframes_ = 0;
};

}  // namespace cenote
