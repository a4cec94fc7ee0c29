#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// The entropy (bits) of a voxel that is occupied with this probability.
double binary_entropy(double probability);

struct AverageMap {
  Octree map;           ///< rounded to the nearest evidence
  double entropy_bits;  ///< before that rounding
};

/// The mean probability of every voxel that any of the maps has observed; the others count one half
/// there. There must be at least one map, and all of one resolution.
AverageMap average_of(std::span<const Octree> maps);

}  // namespace cenote
