#pragma once

#include <span>
#include "cenote/core/frame.hpp"

namespace cenote {

/// Along each axis by itself.
Vector3 median_of(std::span<const Point> points);

/// Where a scan was taken from: the origin, unless the points would hide each other from there far
/// more than from some place amid them, as in a cloud that has been moved into another frame.
Vector3 viewpoint_of(std::span<const Point> points);

}  // namespace cenote
