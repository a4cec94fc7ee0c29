#pragma once

#include "cenote/drivers/sim/world.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

/// Points spread evenly through the space that a sphere can sweep, moving from `start`.
std::vector<Vector3> explorable_points(const World& world, const std::optional<Box>& bounds,
                                       const Vector3& start, double radius);

/// When each point was first in the view of any robot's sensor, in rising order; infinite for those
/// that never were.
std::vector<double> times_seen(const World& world, std::span<const Vector3> points,
                               std::span<const Trajectory> truths, const FieldOfView& view);

}  // namespace cenote
