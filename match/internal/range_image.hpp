#pragma once

#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

/// The range to the nearest of some points in each direction from one place.
class RangeImage {
 public:
  /// `pixel` is an angle (rad).
  RangeImage(std::span<const Point> points, const Vector3& viewpoint, double pixel);
  /// A pixel that leaves few holes in a lidar's scan of this many points.
  static double pixel_for(size_t points);

  /// Whether the point is well behind the nearest in its own pixel.
  bool is_hidden(const Vector3& point) const;
  /// Whether it is that far behind anything in the pixels beside its own, in the same row.
  bool is_shadowed(const Vector3& point) const;
  /// Whether it is that far behind what is in each of the pixels around, as a mere edge is not.
  bool is_covered(const Vector3& point) const;
  /// Whether there are beams around the point, and all of them end well beyond it.
  bool is_seen_through(const Vector3& point) const;
  /// The ranges in the pixel above the point's, in its own and in the one below. Infinite for none.
  std::array<float, 3> column_at(const Vector3& point) const;
  double share_hidden(std::span<const Point> points) const;

 private:
  Eigen::Array2i pixel_of(const Vector3& beam) const;
  size_t index_of(int row, int column) const;

  Vector3 viewpoint_;
  int rows_;
  std::vector<float> nearest_;
};

}  // namespace cenote
