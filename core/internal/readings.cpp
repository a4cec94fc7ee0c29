#include "cenote/core/internal/readings.hpp"

#include <algorithm>
#include <map>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"

namespace cenote {
namespace {

std::string common_fault(const std::string& name, double sigma, std::optional<double> time) {
  if (name.size() > 64) return "the name is over 64 bytes long";
  if (std::ranges::any_of(name, [](unsigned char letter) { return letter < ' '; }))
    return "the name has a control character";
  if (!(sigma >= 1e-4 && sigma <= 1e4)) return "sigma must be from 0.0001 to 10,000 m";
  return std::isfinite(time.value_or(0)) ? "" : "the time is not finite";
}

Landmark consensus_of(const std::vector<Landmark>& estimates) {
  constexpr double kDrift = 0.3;  // m that is left between two visits
  Vector3 median;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> parts;
    for (const Landmark& each : estimates) parts.push_back(each.position[axis]);
    median[axis] = percentile(parts, 0.5);
  }
  const Landmark& middle = *std::ranges::min_element(
      estimates, {}, [&](const Landmark& each) { return (each.position - median).norm(); });
  Landmark mean = middle;
  mean.sightings = 0;
  double weights = 0;
  for (const Landmark& each : estimates) {
    if ((each.position - middle.position).norm() >
        kDrift + 4 * std::hypot(each.sigma, middle.sigma))
      continue;
    weights += 1 / square(each.sigma);
    mean.position += (each.position - mean.position) / (weights * square(each.sigma));
    mean.sigma = std::min(mean.sigma, each.sigma);
    mean.sightings += each.sightings;
  }
  // Sightings share much of their error, so their count soon stops helping.
  mean.sigma = std::max({1 / std::sqrt(weights), mean.sigma / 2, 1e-4});
  return mean;
}

}  // namespace

std::string fault_of(const RadioRange& range) {
  if (range.other.empty()) return "the beacon or teammate has no name";
  if (!(range.distance >= 0 && range.distance <= kMaxCoordinate))
    return "the range must be from 0 to 10,000 km";
  if (range.beacon && !is_on_earth(*range.beacon)) return kOffTheEarth;
  return common_fault(range.other, range.sigma, range.time);
}

std::string fault_of(const Sighting& sighting) {
  if (!is_on_earth(sighting.position)) return kOffTheEarth;
  return common_fault(sighting.id, sighting.sigma, sighting.time);
}

void transfer(Archive& archive, RadioRange& range) {
  archive(range.other, range.distance, range.sigma, range.time);
  bool is_to_beacon = range.beacon.has_value();
  archive(is_to_beacon);
  if (is_to_beacon) archive(range.beacon.emplace(range.beacon.value_or(Vector3::Zero())));
  archive.require(range.time && fault_of(range).empty(), "a range");
}

void transfer(Archive& archive, Sighting& sighting) {
  archive(sighting.id, sighting.position, sighting.sigma, sighting.time);
  archive.require(sighting.time && fault_of(sighting).empty(), "a sighting");
}

std::vector<Landmark> combined(std::span<const Landmark> estimates) {
  std::map<std::string, std::vector<Landmark>> by_id;
  for (const Landmark& each : estimates) by_id[each.id].push_back(each);
  std::vector<Landmark> landmarks;
  for (auto& [id, group] : by_id) {
    if (std::ranges::any_of(group, &Landmark::is_in_map))
      std::erase_if(group, [](const Landmark& each) { return !each.is_in_map; });
    landmarks.push_back(consensus_of(group));
  }
  return landmarks;
}

}  // namespace cenote
