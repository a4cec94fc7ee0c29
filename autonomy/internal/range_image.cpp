#include "cenote/autonomy/internal/range_image.hpp"

#include "cenote/core/internal/thinning.hpp"

namespace cenote {

RangeImage::RangeImage(const Points& hits, const Eigen::Matrix3d& image_from_sensor)
    : ranges_(static_cast<size_t>(kColumns) * kRows, 0) {
  constexpr auto kCellsInARadian = static_cast<float>(1 / kCell);
  const Eigen::Matrix3f rotation = image_from_sensor.cast<float>();
  for (const Point& hit : hits) {
    const float range = hit.norm();
    if (!is_measurement(hit) || !std::isfinite(range)) continue;
    const Point direction = rotation * hit / range;
    const float azimuth = std::atan2(direction.y(), direction.x());
    const float elevation = std::asin(std::clamp(direction.z(), -1.0F, 1.0F));
    const int column =
        static_cast<int>(std::floor(azimuth * kCellsInARadian + kColumns + 0.5F)) % kColumns;
    const int row = static_cast<int>(std::floor(elevation * kCellsInARadian + kHorizon + 0.5F));
    float& nearest = ranges_[index_of(column, row)];
    filled_cells_ += nearest == 0 ? 1 : 0;
    if (nearest == 0 || range < nearest) nearest = range;
  }
}

Vector3 RangeImage::direction_of(double column, double row) {
  const double level = std::cos(elevation_of(row));
  return {level * std::cos(column * kCell), level * std::sin(column * kCell),
          std::sin(elevation_of(row))};
}

}  // namespace cenote
