#include "cenote/drivers/sim/ranging.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

Fields fields_of(RangingConfig& config) {
  return {
      {"ranging.beacons", &config.beacons, "x, y and z of each simulated beacon in turn (m)",
       -kMaxCoordinate, kMaxCoordinate},
      {"ranging.between_robots", &config.between_robots,
       "Whether simulated teammates measure their distances"},
      {"ranging.sigma", &config.sigma, "Noise of a range (m)", 1e-3, 100},
      {"ranging.truncation", &config.truncation,
       "Share of the ranges that are cut down to whole metres", 0, 1},
      {"ranging.reach", &config.reach, "Longest range, walls or no walls (m)", 0, 1e6},
  };
}

std::optional<RadioRange> range_to(std::string other, double distance, const RangingConfig& config,
                                   Random& random) {
  if (distance > config.reach) return std::nullopt;
  const double measured = std::max(distance + config.sigma * random.normal(), 0.0);
  return RadioRange{std::move(other),
                    random.uniform() < config.truncation ? std::floor(measured) : measured,
                    config.sigma};
}

std::vector<RadioRange> ranges_to_beacons(const Vector3& from, const RangingConfig& config,
                                          Random random) {
  std::vector<RadioRange> ranges;
  for (size_t i = 0; i < config.beacons.size() / 3; ++i) {
    const Vector3 beacon(&config.beacons[3 * i]);
    if (auto range = range_to("beacon" + std::to_string(i), (beacon - from).norm(), config, random))
      ranges.emplace_back(*std::move(range)).beacon = beacon;
  }
  return ranges;
}

}  // namespace cenote
