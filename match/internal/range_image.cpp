#include "cenote/match/internal/range_image.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

constexpr double kWellBehind = 1.3;  // times the range of what is in front
constexpr float kNoPoint = std::numeric_limits<float>::infinity();

}  // namespace

RangeImage::RangeImage(std::span<const Point> points, const Vector3& viewpoint, double pixel)
    : viewpoint_(viewpoint),
      rows_(static_cast<int>(std::lround(kPi / pixel))),
      nearest_(size_t{2} * rows_ * rows_, kNoPoint) {
  for (const Point& point : points) {
    const Vector3 beam = point.cast<double>() - viewpoint_;
    const Eigen::Array2i at = pixel_of(beam);
    float& nearest = nearest_[index_of(at[0], at[1])];
    nearest = std::min(nearest, static_cast<float>(beam.norm()));
  }
}

double RangeImage::pixel_for(size_t points) {
  constexpr double kUsualView = 2 * kPi;  // sr
  const double spacing = std::sqrt(kUsualView / static_cast<double>(points + 1));
  return std::clamp(spacing, radians(0.5), radians(3));
}

Eigen::Array2i RangeImage::pixel_of(const Vector3& beam) const {
  const auto step = [&](double angle, int count) {
    return std::clamp(static_cast<int>(angle * rows_ / kPi), 0, count - 1);
  };
  return {step(std::atan2(beam.head<2>().norm(), beam.z()), rows_),
          step(std::atan2(beam.y(), beam.x()) + kPi, 2 * rows_)};
}

size_t RangeImage::index_of(int row, int column) const {
  const size_t rows = rows_;
  return std::clamp(row, 0, rows_ - 1) + rows * ((column + 2 * rows_) % (2 * rows_));
}

bool RangeImage::is_hidden(const Vector3& point) const {
  const Eigen::Array2i at = pixel_of(point - viewpoint_);
  return (point - viewpoint_).norm() > kWellBehind * nearest_[index_of(at[0], at[1])];
}

bool RangeImage::is_shadowed(const Vector3& point) const {
  const Eigen::Array2i at = pixel_of(point - viewpoint_);
  float nearest = kNoPoint;
  for (int column = at[1] - 1; column <= at[1] + 1; ++column)
    nearest = std::min(nearest, nearest_[index_of(at[0], column)]);
  return (point - viewpoint_).norm() > kWellBehind * nearest;
}

bool RangeImage::is_covered(const Vector3& point) const {
  const Eigen::Array2i at = pixel_of(point - viewpoint_);
  float farthest = 0;
  for (int i = 0; i < 9; ++i)
    farthest = std::max(farthest, nearest_[index_of(at[0] - 1 + i / 3, at[1] - 1 + i % 3)]);
  return (point - viewpoint_).norm() > kWellBehind * farthest;
}

bool RangeImage::is_seen_through(const Vector3& point) const {
  constexpr double kMargin = 0.2;  // m, for the error of placing the point
  const Eigen::Array2i at = pixel_of(point - viewpoint_);
  std::array<float, 3> rows{kNoPoint, kNoPoint, kNoPoint};
  for (int row = 0; row < 3; ++row) {
    for (int column = at[1] - 1; column <= at[1] + 1; ++column)
      rows[row] = std::min(rows[row], nearest_[index_of(at[0] - 1 + row, column)]);
  }
  const bool has_beams = rows[1] != kNoPoint || std::max(rows[0], rows[2]) != kNoPoint;
  return has_beams && std::ranges::min(rows) > kWellBehind * (point - viewpoint_).norm() + kMargin;
}

std::array<float, 3> RangeImage::column_at(const Vector3& point) const {
  const Eigen::Array2i at = pixel_of(point - viewpoint_);
  return {nearest_[index_of(at[0] - 1, at[1])], nearest_[index_of(at[0], at[1])],
          nearest_[index_of(at[0] + 1, at[1])]};
}

double RangeImage::share_hidden(std::span<const Point> points) const {
  const auto hidden = std::ranges::count_if(
      points, [&](const Point& each) { return is_hidden(each.cast<double>()); });
  return static_cast<double>(hidden) / static_cast<double>(std::max<size_t>(points.size(), 1));
}

}  // namespace cenote
