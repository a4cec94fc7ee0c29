#pragma once

#include <optional>

#include "cenote/core/internal/random.hpp"
#include "cenote/planner/internal/space/free_space.hpp"

namespace cenote {

struct RrtNode {
  Vector3 position;
  size_t parent = 0;  ///< always earlier in the tree; the root is its own parent
  std::optional<double> yaw = std::nullopt;  ///< if the vehicle is not free to choose it
};

/// Grows a tree of safe straight motions from `root` towards points drawn in `region`.
std::vector<RrtNode> grow_rrt(const FreeSpace& space, const Vector3& root, const Box& region,
                              double longest_edge, int iterations, Random random);

/// Improves a safe path by RRT*, which draws its samples around that path and keeps its ends.
Path shortest_like(const Path& path, const FreeSpace& space, Random random);

Path path_to(const std::vector<RrtNode>& tree, size_t node);

}  // namespace cenote
