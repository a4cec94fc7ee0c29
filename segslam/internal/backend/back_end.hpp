#pragma once

#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

/// Joins closed segments, loop closures and readings in one pose graph.
struct BackEnd {
  explicit BackEnd(const SlamConfig& config) : map(config) {}

  /// Adds a segment's factors and those of the readings so far, and solves the graph if that is
  /// due.
  void add(Segment segment);

  SegmentedMap map;
  ReadingLog readings;
  std::vector<Closure> closures;  ///< accepted or refused
};

}  // namespace cenote
