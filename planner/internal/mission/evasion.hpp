#pragma once

#include "cenote/planner/internal/vehicles/navigator.hpp"
#include "cenote/segslam/internal/changes/moving_objects.hpp"

namespace cenote {

/// How to keep clear of things that do not give way.
struct Evasion {
  std::optional<double> top_speed = std::nullopt;  ///< m/s along the present path
  std::optional<Path> escape = std::nullopt;       ///< from the root, in place of that path
};

/// Predicts the objects' courses, and picks the mildest action that leaves them room: going on,
/// slowing down, stopping, or moving aside. The gap that it wants grows with the time ahead.
Evasion evasion_of(std::span<const MovingObject> objects, Navigator& navigator,
                   const ExplorerConfig& config);

}  // namespace cenote
