#include "cenote/filter/internal/sensors/sonar_outlier_filter.hpp"

#include <algorithm>

#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

constexpr size_t kRecentBeams = 400;
constexpr size_t kNeighbours = 7;  // the beam itself among them

struct Echo {
  Point direction;
  float range;
};

// Neighbours may be spurious too. Most such ranges are too long, so that takes more witnesses.
bool is_bracketed(const Point& end, std::span<const Echo> echoes) {
  constexpr float kSlack = 1.4F;
  const Point direction = end.normalized();
  std::vector<std::pair<float, float>> by_angle;
  by_angle.reserve(echoes.size());
  for (const Echo& echo : echoes) by_angle.emplace_back(-echo.direction.dot(direction), echo.range);
  std::nth_element(by_angle.begin(), by_angle.begin() + kNeighbours - 1, by_angle.end());
  const std::span near = std::span(by_angle).first(kNeighbours);
  std::ranges::sort(near, {}, &std::pair<float, float>::second);
  return end.norm() * kSlack >= near[2].second &&
         end.norm() <= kSlack * near[kNeighbours / 2].second;
}

}  // namespace

Scan SonarOutlierFilter::passed(const Scan& scan, const Pose& fixed_from_sensor) {
  Scan result = scan;
  for (Points* ends : {&result.hits, &result.no_returns}) {
    std::erase_if(*ends, [](const Point& end) { return !is_measurement(end); });
    for (const Point& end : *ends) recent_.push_back(fixed_from_sensor * end.cast<double>());
  }
  while (recent_.size() > std::max(kRecentBeams, result.hits.size() + result.no_returns.size()))
    recent_.pop_front();
  if (recent_.size() < kNeighbours) return result;

  const Pose sensor_from_fixed = fixed_from_sensor.inverse();
  std::vector<Echo> echoes;
  for (const Vector3& end : recent_) {
    const Point seen = (sensor_from_fixed * end).cast<float>();
    echoes.push_back({seen.normalized(), seen.norm()});
  }
  echoes = strided(echoes, 4 * kRecentBeams);
  for (Points* ends : {&result.hits, &result.no_returns})
    std::erase_if(*ends, [&](const Point& end) { return !is_bracketed(end, echoes); });
  return result;
}

}  // namespace cenote
