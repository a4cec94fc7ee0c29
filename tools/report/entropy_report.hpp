#pragma once

#include "cenote/segslam/internal/belief_entropy.hpp"

namespace cenote {

/// A PNG image of a map's entropy over time. `times` (s) are by scan.
std::string entropy_chart(std::span<const MapGrowth> growth, std::span<const double> times);

/// A PNG image of one level layer of voxels, coloured by their entropy. Without a `height` (m), it
/// is the layer whose occupied voxels hold the most.
std::string entropy_slice(const Octree& map, std::optional<double> height);

}  // namespace cenote
