#pragma once

#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

/// Joins closed segments, loop closures and readings in one pose graph.
struct BackEnd {
  explicit BackEnd(const SlamConfig& config) : map(config) {}

  /// Adds a segment's factors and those of the readings so far. See `SegmentedMap::add`.
  void add(Segment segment, bool may_merge);
  /// See `SegmentedMap::withdraw_closures_since`. `first_scan` is that segment's.
  void withdraw_closures_since(size_t first, size_t first_scan);
  /// Moves scans to disk for as long as they take too much memory.
  void page_out_oldest_scans();

  SegmentedMap map;
  ReadingLog readings;
  std::vector<Closure> closures;              ///< accepted or refused
  std::shared_ptr<const AerialPrior> aerial;  ///< if there is one
  size_t paged_segments = 0;
};

}  // namespace cenote
