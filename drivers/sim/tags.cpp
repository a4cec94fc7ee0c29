#include "cenote/drivers/sim/tags.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

double free_length(const World& world, const Vector3& from, const Vector3& direction, double most) {
  const Point ray = direction.cast<float>();
  return std::min<double>(world.cast(from, {&ray, 1}, most).front(), most);
}

Vector3 level_direction(Random& random) {
  return level_pose(Vector3::Zero(), random.uniform(-kPi, kPi)) * Vector3::UnitX();
}

Vector3 wandered(Vector3 place, const World& world, const Box& region, Random& random) {
  constexpr int kHops = 200;
  constexpr double kLongestHop = 20;  // m
  constexpr double kRoom = 0.5;       // m
  for (int hop = 0; hop < kHops; ++hop) {
    const Vector3 direction = level_direction(random);
    const Vector3 next =
        place + random.uniform() * free_length(world, place, direction, kLongestHop) * direction;
    if (region.contains(next) && world.clearance(next, kRoom) >= 0.9 * kRoom) place = next;
  }
  return place;
}

}  // namespace

Fields fields_of(TagConfig& config) {
  return {
      {"tags.count", &config.count, "Landmarks to scatter over a simulated world", 0, 1e4},
      {"tags.places", &config.places, "x, y and z of each in turn (m), in place of that",
       -kMaxCoordinate, kMaxCoordinate},
      {"tags.sight_range", &config.sight_range, "From how far one is noticed (m)", 0, 1e3},
      {"tags.identify_range", &config.identify_range, "From how far it is identified (m)", 0, 1e3},
  };
}

void place_tags(TagConfig& config, const World& world, const Box& region, const Vector3& start,
                uint64_t seed) {
  constexpr double kStandOff = 0.15;  // m from the surface
  constexpr double kFarthestSurface = 5;
  if (!config.places.empty()) return;
  Random random(seed, Stream::landmarks);
  Vector3 place = start;
  for (int tag = 0; tag < config.count; ++tag) {
    place = wandered(place, world, region, random);
    const Vector3 direction = (level_direction(random) - Vector3::UnitZ() / 2).normalized();
    const double length = free_length(world, place, direction, kFarthestSurface) - kStandOff;
    const Vector3 spot = (place + length * direction).cwiseMax(region.min()).cwiseMin(region.max());
    for (const double part : spot) config.places.push_back(std::round(1e3 * part) / 1e3);
  }
}

std::vector<Sighting> sightings_from(const Pose& world_from_body, double width, const World& world,
                                     const TagConfig& config, Random random) {
  constexpr double kSunkenDepth = 0.1;  // m behind a surface at which a tag still shows
  std::vector<Sighting> sightings;
  for (size_t i = 0; i < config.places.size() / 3; ++i) {
    const Vector3 line = Vector3(&config.places[3 * i]) - world_from_body.translation();
    const double range = line.norm();
    Sighting seen{range <= config.identify_range ? tag_name(i) : "",
                  world_from_body.linear().transpose() * line, 0.02 + 0.01 * range};
    if (range > config.sight_range || range < kSunkenDepth ||
        std::abs(std::atan2(seen.position.y(), seen.position.x())) > width / 2 ||
        free_length(world, world_from_body.translation(), line / range, range) <
            range - kSunkenDepth)
      continue;
    for (double& part : seen.position) part += seen.sigma * random.normal();
    sightings.push_back(std::move(seen));
  }
  return sightings;
}

}  // namespace cenote
