#pragma once

#include "cenote/octree/internal/tree.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// As `Octree::merge`, for the evidence alone, and only in some `blocks` of the target.
void merge_blocks(Octree& target, const Octree& source, const Pose& target_from_source,
                  std::span<const Block> blocks);
/// Whether that could put an obstacle in one block.
bool may_bring_obstacles(const Octree& source, const Pose& target_from_source, const Block& block);

}  // namespace cenote
