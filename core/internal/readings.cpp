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
  std::vector<Vector3> positions;
  for (const Landmark& each : estimates) positions.push_back(each.position);
  const Vector3 median = axis_medians_of(positions);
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
  if (!is_on_earth(range.antenna) || !is_on_earth(range.other_antenna)) return kOffTheEarth;
  return common_fault(range.other, range.sigma, range.time);
}

std::string fault_of(const Sighting& sighting) {
  if (!is_on_earth(sighting.position) || (sighting.surveyed && !is_on_earth(*sighting.surveyed)))
    return kOffTheEarth;
  return common_fault(sighting.id, sighting.sigma, sighting.time);
}

std::string fault_of(const Height& height) {
  if (!(height.distance >= 0 && height.distance <= kMaxCoordinate))
    return "the height must be from 0 to 10,000 km";
  return common_fault("", 1, height.time);
}

std::string fault_of(const FeatureImage& image) {
  constexpr double kWidest = 100;  // the tangent of 89.4 degrees
  if (!image.body_from_camera.matrix().allFinite()) return "the camera's mount is not finite";
  if (!(image.pixel >= 1e-6 && image.pixel <= 1))
    return "the focal length must be from 1 to a million pixels";
  for (const ImageFeature& feature : image.features) {
    if (!(feature.direction.norm() < kWidest))
      return "a feature's x/z and y/z must be under 100; are they in pixels?";
  }
  return common_fault("", 1, image.time);
}

std::string fault_of(const PositionFix& fix) {
  const Vector3 position(fix.position.x(), fix.position.y(), fix.height.value_or(0));
  if (!position.allFinite() || !(fix.sigma > 0 && fix.height_sigma > 0) ||
      !std::isfinite(fix.sigma + fix.height_sigma))
    return "a position fix must be finite, with a sigma above zero";
  if (!is_on_earth(position) || !is_on_earth(fix.antenna)) return kOffTheEarth;
  return common_fault("", 1, fix.time);
}

bool is_robot_name(std::string_view name) {
  constexpr std::string_view kStart = "robot";
  return name.starts_with(kStart) && name.size() > kStart.size() &&
         name.find_first_not_of("0123456789", kStart.size()) == std::string_view::npos;
}

void stamp_readings(Frame& frame) {
  const auto stamp = [&](auto& each) {
    each.time = std::min(each.time.value_or(frame.time), frame.time);
  };
  std::ranges::for_each(frame.readings.ranges, stamp);
  std::ranges::for_each(frame.readings.sightings, stamp);
  std::ranges::for_each(frame.readings.heights, stamp);
  if (frame.fix && !frame.fix->time) stamp(*frame.fix);
}

void append(Readings& readings, const Readings& later) {
  std::ranges::copy(later.ranges, std::back_inserter(readings.ranges));
  std::ranges::copy(later.sightings, std::back_inserter(readings.sightings));
  std::ranges::copy(later.heights, std::back_inserter(readings.heights));
  std::ranges::copy(later.images, std::back_inserter(readings.images));
}

void transfer_place(Archive& archive, std::optional<Vector3>& place) {
  bool is_known = place.has_value();
  archive(is_known);
  if (is_known) archive(place.emplace(place.value_or(Vector3::Zero())));
}

void transfer(Archive& archive, RadioRange& range) {
  archive(range.other, range.distance, range.sigma, range.time);
  transfer_place(archive, range.beacon);
  archive.require(range.time && fault_of(range).empty(), "a range");
}

void transfer(Archive& archive, Sighting& sighting) {
  archive(sighting.id, sighting.position, sighting.sigma, sighting.time);
  archive.require(sighting.time && fault_of(sighting).empty(), "a sighting");
}

void transfer(Archive& archive, Height& height) {
  archive(height.distance, height.time);
  archive.require(height.time && fault_of(height).empty(), "a height");
}

void transfer(Archive& archive, FeatureImage& image) {
  archive(image.time, image.body_from_camera, image.pixel);
  archive.each(image.features, [&](ImageFeature& each) { archive(each.id, each.direction); });
  archive.require(fault_of(image).empty(), "an image");
}

void transfer(Archive& archive, PositionFix& fix) {
  archive(fix.position, fix.sigma, fix.height, fix.height_sigma, fix.antenna, fix.time);
  archive.require(fix.time && fault_of(fix).empty(), "a position fix");
}

void transfer(Archive& archive, ImuSample& sample) {
  archive(sample.time, sample.turn_rate, sample.acceleration);
}

void transfer_without_scan(Archive& archive, Frame& frame) {
  auto& [ranges, sightings, heights, images] = frame.readings;
  archive(frame.time, frame.odometry_from_body, frame.fix, frame.imu_position, heights, images);
  archive.each(ranges, [&](RadioRange& each) { archive(each.antenna, each.other_antenna, each); });
  archive.each(sightings, [&](Sighting& each) {
    transfer_place(archive, each.surveyed);
    archive(each);
  });
  archive(frame.imu, frame.velocity_is_lost);
  archive.require(std::isfinite(frame.time), "a frame");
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
