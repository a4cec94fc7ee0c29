#pragma once

#include <cstddef>

namespace cenote {

// Where segments end.

struct SegmenterConfig {
  double lever_voxels = 10;      ///< turns a heading error into a distance
  double most_views = 80;        ///< ends the segment of a robot that stands still
  double sharp_drop = 0.7;       ///< share of its best predictive score at which a segment is cut
  size_t points_in_a_scan = 40;  ///< for that score
  double sigma_voxels = 2;       ///< of those points, to allow for dead reckoning
};
inline constexpr SegmenterConfig kSegmenter;

}  // namespace cenote
