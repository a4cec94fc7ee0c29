#pragma once

#include "cenote/planner/internal/space/free_space.hpp"

namespace cenote {

/// The smooth curve that a vehicle flies if it starts along `guide` at `velocity`, and always heads
/// for the farthest point of it that is in plain sight. Nothing if that curve is not safe.
std::optional<Path> smoothed_along(const Path& guide, const Vector3& velocity,
                                   const Vehicle& vehicle, const FreeSpace& space);

}  // namespace cenote
