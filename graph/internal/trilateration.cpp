#include "cenote/graph/internal/trilateration.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/graph/internal/config.hpp"

namespace cenote {
namespace {

struct RangeFit {
  Vector3 position;
  double sigma = 0;  // m, of a range
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
};

double error_of(const RangeFrom& range, const Vector3& position) {
  return (position - range.place).norm() - range.distance;
}

// Gauss-Newton with a Cauchy loss, whose width follows the median error.
RangeFit fitted_from(const Vector3& start, std::span<const RangeFrom> ranges, double least_sigma,
                     bool is_planar) {
  RangeFit fit{start};
  for (int iteration = 0; iteration < kTrilateration.iterations; ++iteration) {
    std::vector<double> sizes;
    for (const RangeFrom& each : ranges) sizes.push_back(std::abs(error_of(each, fit.position)));
    fit.sigma = std::max(1.5 * percentile(sizes, 0.5), least_sigma);
    fit.normal = Vector3(0.01, 0.01, is_planar ? 1e12 : 0.01).asDiagonal();
    Vector3 slope = Vector3::Zero();
    for (const RangeFrom& each : ranges) {
      const double error = error_of(each, fit.position);
      const double weight = 1 / (1 + square(error / (3 * fit.sigma)));
      const Vector3 direction = (fit.position - each.place).normalized();
      fit.normal += weight * direction * direction.transpose();
      slope += weight * error * direction;
    }
    fit.position -= fit.normal.inverse() * slope;
  }
  return fit;
}

}  // namespace

Trilateration trilaterate(std::span<const RangeFrom> ranges, double least_sigma,
                          std::optional<double> height) {
  const RangeFrom nearest = std::ranges::min(ranges, {}, &RangeFrom::distance);
  std::vector<RangeFit> fits;
  for (int i = 0; i < kTrilateration.starts; ++i) {
    const double bearing = 2 * kPi * i / kTrilateration.starts;
    const Vector3 direction(std::cos(bearing), std::sin(bearing), height ? 0 : i % 2 - 0.5);
    Vector3 start = nearest.place + nearest.distance * direction.normalized();
    start.z() = height.value_or(start.z());
    fits.push_back(fitted_from(start, ranges, least_sigma, height.has_value()));
  }
  const double sigma = std::ranges::min(fits, {}, &RangeFit::sigma).sigma;
  const auto cost_of = [&](const RangeFit& fit) {
    double cost = 0;
    for (const RangeFrom& each : ranges)
      cost += 9 * std::log1p(square(error_of(each, fit.position) / (3 * sigma)));
    return cost;
  };
  const RangeFit best = std::ranges::min(fits, {}, cost_of);
  const double spread = best.sigma * std::sqrt(best.normal.inverse().trace());
  const auto is_rival = [&](const RangeFit& other) {
    return (other.position - best.position).norm() > 3 * spread &&
           cost_of(other) < cost_of(best) + kTrilateration.least_lead;
  };
  const bool is_sure =
      std::ranges::none_of(fits, is_rival) &&
      spread < kTrilateration.most_error_share * (best.position - ranges.back().place).norm();
  return {best.position, is_sure ? std::optional(spread) : std::nullopt};
}

}  // namespace cenote
