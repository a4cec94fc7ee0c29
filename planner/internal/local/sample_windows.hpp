#pragma once

#include "cenote/octree/internal/tree.hpp"
#include "cenote/planner/robot.hpp"
#include "cenote/segslam/map_sample.hpp"

namespace cenote {

/// The blocks of a map that come within `radius` (m) of any of the paths, in a fixed order.
std::vector<Block> blocks_around(std::span<const Path> paths, double radius, double resolution);

/// For each sample, `best` with that sample's pieces fused into the window. `best` shows through
/// wherever they know nothing, and in blocks where neither has an obstacle to differ about.
std::vector<Octree> fused_windows(const Octree& best, std::span<const MapSample> samples,
                                  std::span<const Block> window);

}  // namespace cenote
