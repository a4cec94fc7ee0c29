#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

/// The connected borders between free and unseen space that are away from walls, largest first and
/// with no reasons yet.
std::vector<Frontier> open_borders(const Octree& map, const std::optional<Box>& bounds);

}  // namespace cenote
