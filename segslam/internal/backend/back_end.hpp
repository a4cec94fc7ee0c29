#pragma once

#include "cenote/core/internal/background_task.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

/// Joins closed segments, loop closures and readings in one pose graph.
struct BackEnd {
  explicit BackEnd(const SlamConfig& config) : map(config) {}

  /// Adds a segment's factors and those of the readings so far, and starts to solve the graph if
  /// that is due. See `SegmentedMap::add`. The last solution must have been taken up.
  void add(Segment segment, bool may_merge, bool in_background);
  /// Does nothing until there is a solution.
  void take_up_solution();
  /// See `SegmentedMap::withdraw_closures_since`. `first_scan` is that segment's.
  void withdraw_closures_since(size_t first, size_t first_scan);
  /// Moves scans to disk for as long as they take too much memory.
  void page_out_oldest_scans();

  SegmentedMap map;
  ReadingLog readings;
  std::vector<Closure> closures;              ///< accepted or refused
  std::shared_ptr<const AerialPrior> aerial;  ///< if there is one
  size_t paged_segments = 0;
  BackgroundTask<PoseGraph> solving;  ///< it reads `map`
};

}  // namespace cenote
