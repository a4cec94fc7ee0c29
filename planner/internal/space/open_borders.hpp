#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

/// The connected borders between free and unseen space that are away from walls, largest first and
/// with no reasons yet.
std::vector<Frontier> open_borders(const Octree& map, const std::optional<Box>& bounds);

/// The volume (m³) of the connected unseen space beyond `entry`, in whole blocks and up to `most`.
/// It tells a door from a nook.
double unseen_beyond(const Octree& map, const Vector3& entry, const Vector3& direction,
                     const std::optional<Box>& bounds, double most);

}  // namespace cenote
