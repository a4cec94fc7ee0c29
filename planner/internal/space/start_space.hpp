#pragma once

#include "cenote/planner/internal/space/free_space.hpp"
#include "cenote/planner/internal/space/sensing.hpp"

namespace cenote {

/// The space that a hovering vehicle must take on trust in order to leave its start, since its
/// sensor cannot see above and below itself. It is a layer of the weakest free evidence, just thick
/// enough for the vehicle, that ends at the walls in `space` and where the view takes over.
/// Unless it `is_level`, it rises or falls towards the middle of the view, which keeps it short.
Octree start_space(const FreeSpace& space, const Vector3& start, const SensorView& view,
                   bool is_level);

}  // namespace cenote
