#include "cenote/filter/internal/sensors/sonar_outlier_filter.hpp"

#include <algorithm>

#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/sensors/config.hpp"

namespace cenote {
namespace {

struct Echo {
  Point direction;
  float range;
};

// Neighbours may be spurious too. Most such ranges are too long, so that takes more witnesses.
bool is_bracketed(const Point& end, std::span<const Echo> echoes) {
  const Point direction = end.normalized();
  std::vector<std::pair<float, float>> by_angle;
  by_angle.reserve(echoes.size());
  for (const Echo& echo : echoes) by_angle.emplace_back(-echo.direction.dot(direction), echo.range);
  std::nth_element(by_angle.begin(), by_angle.begin() + kSonar.neighbours - 1, by_angle.end());
  const std::span near = std::span(by_angle).first(kSonar.neighbours);
  std::ranges::sort(near, {}, &std::pair<float, float>::second);
  return end.norm() * kSonar.slack >= near[2].second &&
         end.norm() <= kSonar.slack * near[kSonar.neighbours / 2].second;
}

}  // namespace

Scan SonarOutlierFilter::passed(const Scan& scan, const Pose& fixed_from_sensor) {
  Scan result = scan;
  for (Points* ends : {&result.hits, &result.no_returns}) {
    std::erase_if(*ends, [](const Point& end) { return !is_measurement(end); });
    for (const Point& end : *ends) recent_.push_back(fixed_from_sensor * end.cast<double>());
  }
  while (recent_.size() >
         std::max(kSonar.recent_beams, result.hits.size() + result.no_returns.size()))
    recent_.pop_front();
  if (recent_.size() < kSonar.neighbours) return result;

  const Pose sensor_from_fixed = fixed_from_sensor.inverse();
  std::vector<Echo> echoes;
  for (const Vector3& end : recent_) {
    const Point seen = (sensor_from_fixed * end).cast<float>();
    echoes.push_back({seen.normalized(), seen.norm()});
  }
  echoes = strided(echoes, 4 * kSonar.recent_beams);
  for (Points* ends : {&result.hits, &result.no_returns})
    std::erase_if(*ends, [&](const Point& end) { return !is_bracketed(end, echoes); });
  return result;
}

}  // namespace cenote
