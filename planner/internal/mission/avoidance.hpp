#pragma once

#include "cenote/planner/internal/global/teammates.hpp"
#include "cenote/planner/internal/vehicles/navigator.hpp"
#include "cenote/segslam/internal/changes/moving_objects.hpp"

namespace cenote {

/// What is known of a robot that has only been seen, and has said nothing.
Teammate as_teammate(const MovingObject& object, const PlanStart& robot);

/// The distance (m) within which the robot must be able to stop, so that it and each of the others
/// keep to their own half of the gap. Nothing if it is closing in on none.
std::optional<double> room_before(std::span<const Teammate> others, const Vector3& robot,
                                  const Vector3& velocity, const ExplorerConfig& config);

/// The map with the teammates near `robot` in it as obstacles, or nothing if none are near. Each
/// takes up all that it may sweep before it can stop, and one with the right of way its path too.
std::optional<Octree> with_teammates(const Octree& map, std::span<const Teammate> others,
                                     const Vector3& robot, const ExplorerConfig& config);

}  // namespace cenote
