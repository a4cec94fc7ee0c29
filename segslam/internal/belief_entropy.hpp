#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// The best map up to one scan.
struct MapGrowth {
  size_t scan = 0;
  MapStatistics map;
  std::optional<double> pose_entropy_bits = std::nullopt;  ///< of that scan, with hindsight
};

/// How unsure a run is. With known poses there is only one map, and no pose entropy.
struct BeliefEntropy {
  std::optional<double> pose_bits;  ///< of the last pose
  double expected_map_bits = 0;     ///< the mean over whole sampled maps
  double average_map_bits = 0;      ///< of their average
  /// The mean over linked segments of H(i) + H(j) - H(overlap), which is what the two hold fused.
  std::optional<double> link_bits;
  Octree average_map;
  std::vector<MapGrowth> growth;
};

}  // namespace cenote
