#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace cenote {

/// The sigmas within which half of a normal distribution lies.
constexpr double kNormalQuartile = 0.6745;

/// The smallest value that `share` of the values do not exceed; zero if there are none.
template <typename Value>
Value percentile(std::vector<Value> values, double share) {
  if (values.empty()) return {};
  const auto rank =
      static_cast<std::ptrdiff_t>(std::ceil(share * static_cast<double>(values.size())));
  const auto chosen = values.begin() + std::max<std::ptrdiff_t>(rank - 1, 0);
  std::nth_element(values.begin(), chosen, values.end());
  return *chosen;
}

/// The median along each axis of some vectors, of which there must be one.
template <typename Vector>
Vector axis_medians_of(const std::vector<Vector>& vectors) {
  Vector median = vectors.front();
  for (int axis = 0; axis < median.size(); ++axis) {
    std::vector<double> parts;
    for (const Vector& each : vectors) parts.push_back(each[axis]);
    median[axis] = percentile(parts, 0.5);
  }
  return median;
}

/// The quantile of a chi-square distribution that a normal one has at `sigmas`, by Wilson and
/// Hilferty's approximation.
inline double chi_square_quantile(double degrees_of_freedom, double sigmas) {
  const double variance = 2 / (9 * degrees_of_freedom);
  return degrees_of_freedom * std::pow(1 - variance + sigmas * std::sqrt(variance), 3);
}

}  // namespace cenote
