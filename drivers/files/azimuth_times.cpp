#include "cenote/drivers/files/azimuth_times.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

// A camera's rows all run the same way too, but it takes them at one instant.
bool fits_a_camera(std::span<const Point> hits) {
  constexpr double kWidestHalfView = radians(70);
  Eigen::AlignedBox3f directions;
  for (const Point& hit : hits) {
    if (is_measurement(hit)) directions.extend(hit.normalized());
  }
  // It looks along one axis of its own frame.
  const double least = std::cos(kWidestHalfView);
  return directions.min().maxCoeff() > least || directions.max().minCoeff() < -least;
}

}  // namespace

// Whether a driver lists its points by firing or by ring, most steps between them go one way.
std::vector<float> phases_by_azimuth(std::span<const Point> hits) {
  constexpr double kLargestStep = 0.05;  // turns
  constexpr double kLeastTurn = 0.7;
  std::vector<float> phases;
  for (const Point& hit : hits)
    phases.push_back(std::atan2(hit.y(), hit.x()) / static_cast<float>(2 * kPi));
  double turned = 0;
  size_t small_steps = 0;
  for (size_t i = 1; i < phases.size(); ++i) {
    const double step = std::remainder(phases[i] - phases[i - 1], 1.0F);
    if (!(std::abs(step) < kLargestStep)) continue;
    turned += step;
    ++small_steps;
  }
  if (std::abs(turned) < kLeastTurn || 10 * small_steps < 9 * phases.size() || fits_a_camera(hits))
    return {};
  // The first firing's beams differ a little in azimuth, and must not wrap round to the end.
  constexpr float kSlack = 1e-3F;
  for (const float first = phases.front(); float& phase : phases) {
    phase = (turned > 0 ? phase - first : first - phase) + kSlack;
    phase = std::isfinite(phase) ? phase - std::floor(phase) - kSlack : 0;
  }
  return phases;
}

std::vector<float> delays_at(std::vector<float> phases, SweepOrder order, double period) {
  constexpr double kUsualPeriod = 0.1;  // s
  if (order == SweepOrder::instant) return {};
  const float at_stamp = order == SweepOrder::from_stamp    ? 0
                         : order == SweepOrder::up_to_stamp ? 1
                                                            : 0.5F;
  const auto seconds = static_cast<float>(period > 0 && period <= 1 ? period : kUsualPeriod);
  for (float& phase : phases) phase = (phase - at_stamp) * seconds;
  return phases;
}

}  // namespace cenote
