#pragma once

#include "cenote/planner/internal/local/rrt.hpp"
#include "cenote/planner/internal/space/terrain.hpp"

namespace cenote {

// A vehicle that turns on the spot is planned for as the disc that it sweeps in doing so.

/// Straight legs that end near `goal`, and keep to the open where they can. The search looks no
/// farther from the goal than `longest` (m).
std::optional<Path> legs_between(Terrain& terrain, const Vector3& start, const Vector3& goal,
                                 double longest);

/// Cuts detours out of a path, without passing nearer to an obstacle than is ample or than it did.
Path straightened(const Path& path, Terrain& terrain);

/// Grows a tree of straight legs from `root` towards points drawn in `region`.
std::vector<RrtNode> grow_legs(Terrain& terrain, const Vector3& root, const Box& region,
                               int iterations, Random random);

}  // namespace cenote
