#pragma once

#include <vector>

#include "cenote/core/frame.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote {

/// The nearest return in each direction, in columns of azimuth and rows of elevation.
class RangeImage {
 public:
  static constexpr int kColumns = 240;
  static constexpr int kRows = 121;  ///< The middle one is on the horizon.
  static constexpr int kHorizon = kRows / 2;
  static constexpr double kCell = 2 * kPi / kColumns;  ///< rad

  /// The image's z is up.
  RangeImage(const Points& hits, const Eigen::Matrix3d& image_from_sensor);

  static int index_of(int column, int row) { return column * kRows + row; }
  static double elevation_of(double row) { return (row - kHorizon) * kCell; }
  /// Whole numbers are the middles of cells.
  static Vector3 direction_of(double column, double row);

  /// In metres; zero where there is no return.
  float range(int column, int row) const { return ranges_[index_of(column, row)]; }
  size_t filled_cells() const { return filled_cells_; }

 private:
  std::vector<float> ranges_;
  size_t filled_cells_ = 0;
};

}  // namespace cenote
