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
template <typename Item>
std::vector<Item> strided(const std::vector<Item>& points, size_t count) {
  std::vector<Item> chosen(std::min(count, points.size()));
  for (size_t i = 0; i < chosen.size(); ++i) chosen[i] = points[i * points.size() / chosen.size()];
  return chosen;
}

/// One hit and one no-return a voxel, with hits beyond `max_range` turned into no-returns.
Scan condensed(const Scan& scan, double resolution, double max_range);

}  // namespace cenote
