#pragma once

#include "cenote/drivers/sim/world.hpp"

namespace cenote {

/// A roomy, enclosed spot near the middle of the world, for a run that names no start.
std::optional<Vector3> find_start(const World& world, const Box& region, double radius);

/// Whether the point is shut in a convex space that is the lesser part of the world. A mesh's
/// furniture is hollow, so that is how the inside of a piece looks.
bool is_in_closed_pocket(const World& world, const Vector3& point);

}  // namespace cenote
