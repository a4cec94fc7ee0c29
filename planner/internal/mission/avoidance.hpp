#pragma once

#include "cenote/planner/internal/global/teammates.hpp"

namespace cenote {

/// The map with the teammates near `robot` in it as obstacles, or nothing if none are near. Each
/// takes up all that it may sweep before it can stop, and one with the right of way its path too.
std::optional<Octree> with_teammates(const Octree& map, std::span<const Teammate> others,
                                     const Vector3& robot, const ExplorerConfig& config);

}  // namespace cenote
