#pragma once

#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/segslam/internal/backend/chain.hpp"
#include "cenote/segslam/internal/closure/closure_consensus.hpp"
#include "cenote/segslam/internal/closure/segment_maps.hpp"

namespace cenote {

/// Recognises earlier segments from the newest keyframe.
class LoopCloser {
 public:
  struct Findings {
    std::vector<LoopConstraint> loops;       ///< agree with what is believed, and only refine it
    std::vector<LoopConstraint> re_entries;  ///< would change it; at most one of them is true
    std::vector<Closure> refused;
  };

  LoopCloser(const SlamConfig& config, const SegmentedMap& map);

  /// `recent` ends with the open segment's newest keyframe. Call it once for each view.
  Findings look_around(const Segment& open, std::span<const Keyframe> recent, bool may_search);
  /// Matches a keyframe to a segment in which its place is known to within a few voxels.
  LoopConstraint follow(size_t segment, const Pose& then_from_now,
                        std::span<const Keyframe> recent);
  /// The same, in whichever of the segments before `end` is nearest if `last` was right. Nothing if
  /// none is in view.
  std::optional<LoopConstraint> follow_on(const LoopConstraint& last, size_t end,
                                          std::span<const Keyframe> recent);
  /// How well the walls in the newest view agree with the segment that `loop` matches it to.
  Overlap overlap_of_walls(const LoopConstraint& loop, std::span<const Keyframe> recent);

  /// From now on, a segment of another island may be anywhere.
  void look_everywhere() { looks_everywhere_ = true; }
  void recognise_by(Recognition recognition) { recognition_ = std::move(recognition); }
  const Recognition& recognition() const { return recognition_; }
  Octree map_of_segment(size_t segment) { return maps_.of(map_, segment); }

  void archive(Archive& archive);

 private:
  struct Candidate {
    ChainEntry chained;
    double distance;  // m, from the robot to the segment's nearest keyframe
  };

  std::vector<Candidate> candidates_for(const Segment& open, const Keyframe& newest) const;
  SearchWindow window_for(const ChainEntry& chained) const;
  void search_other_islands(const Segment& open, std::span<const Keyframe> recent,
                            Findings& findings);
  void search(const ChainEntry& chained, std::span<const Keyframe> recent, Findings& findings);
  std::string refusal_for(const LoopConstraint& loop, size_t places, const ChainEntry& chained,
                          const Octree& earlier, std::span<const Keyframe> local);
  MapMatch recognised_in(size_t segment, const Octree& local) const;
  LoopConstraint loop_constraint_of(size_t segment, const Keyframe& keyframe, const Pose& expected,
                                    const MapMatch& match) const;

  SlamConfig config_;
  const SegmentedMap& map_;
  SegmentMaps maps_;
  ClosureConsensus consensus_;  // of a narrow sensor's large corrections
  Recognition recognition_;
  size_t searches_ = 0;
  size_t keyframes_since_search_ = 0;
  bool looks_everywhere_ = false;
};

}  // namespace cenote
