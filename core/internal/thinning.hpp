#pragma once

#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

/// False for the zero and non-finite points that sensors use to say "nothing".
inline bool is_measurement(const Point& point) {
  return point.allFinite() && point.squaredNorm() > 0;
}

/// The mean of the points in each cube of side `spacing`, in Z-order, so that neighbours in the
/// list are neighbours in space.
Points thinned(std::span<const Point> points, double spacing);

/// At most `count` of the points, evenly spaced along the list.
Points strided(std::span<const Point> points, size_t count);

/// One hit and one no-return a voxel, with hits beyond `max_range` turned into no-returns.
Scan condensed(const Scan& scan, double resolution, double max_range);

}  // namespace cenote
