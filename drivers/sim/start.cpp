#include "cenote/drivers/sim/start.hpp"

#include <map>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

Points random_directions(size_t count) {
  Random random(0, Stream::start);
  Points directions(count);
  for (Point& direction : directions) {
    for (float& part : direction) part = static_cast<float>(random.normal());
    direction.normalize();
  }
  return directions;
}

// The share of directions in which the world's own solids come before its bounds.
double enclosure(const World& world, const Vector3& point) {
  const Points directions = random_directions(64);
  const auto ranges = world.cast(point, directions, world.bounds().sizes().norm());
  double enclosed = 0;
  for (size_t i = 0; i < ranges.size(); ++i) {
    enclosed += ranges[i] < range_to_sides(world.bounds(), point, directions[i]) ? 1 : 0;
  }
  return enclosed / static_cast<double>(ranges.size());
}

// The places just short of where beams from the point end.
std::vector<Vector3> far_places(const World& world, const Vector3& point,
                                const Points& directions) {
  const std::vector<float> ranges = world.cast(point, directions, world.bounds().sizes().norm());
  std::vector<Vector3> places;
  for (size_t i = 0; i < ranges.size(); ++i) {
    if (std::isfinite(ranges[i]))
      places.emplace_back(point + 0.95 * ranges[i] * directions[i].cast<double>());
  }
  return places;
}

}  // namespace

// From a room, some place in sight has a view through the door. From a cabinet, none sees farther.
bool is_in_closed_pocket(const World& world, const Vector3& point) {
  constexpr double kLargestShare = 0.4;  // of the world's floor
  const Points directions = random_directions(256);
  const std::vector<Vector3> in_sight = far_places(world, point, directions);
  if (in_sight.size() < directions.size()) return false;
  Box pocket;
  for (const Vector3& place : in_sight) pocket.extend(place);
  if (pocket.sizes().head<2>().prod() > kLargestShare * world.bounds().sizes().head<2>().prod())
    return false;
  const Box around = grown(pocket, 0.15 * pocket.sizes().maxCoeff());
  return std::ranges::all_of(strided(in_sight, 64), [&](const Vector3& place) {
    return std::ranges::all_of(far_places(world, place, directions),
                               [&](const Vector3& next) { return around.contains(next); });
  });
}

std::optional<Vector3> find_start(const World& world, const Box& region, double radius) {
  constexpr int kTries = 20000;
  constexpr size_t kEnoughToChooseFrom = 300;
  const Box box = region.intersection(world.bounds());
  if (box.isEmpty()) return std::nullopt;
  const double roomy = 4 * radius;
  Random random(0, Stream::start);
  std::multimap<double, Vector3, std::greater<>> by_score;
  for (int attempt = 0; attempt < kTries && by_score.size() < kEnoughToChooseFrom; ++attempt) {
    Vector3 point;
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] = std::round(100 * random.uniform(box.min()[axis], box.max()[axis])) / 100;
    }
    const double to_region = (point - region.min()).cwiseMin(region.max() - point).minCoeff();
    const double room = std::min(world.clearance(point, roomy), to_region);
    if (room < 2 * radius) continue;
    by_score.emplace(1 + room / roomy + 2 * enclosure(world, point) -
                         (point - box.center()).norm() / box.sizes().norm(),
                     point);
  }
  for (const auto& [score, point] : by_score) {
    if (!is_in_closed_pocket(world, point)) return point;
  }
  return by_score.empty() ? std::nullopt : std::optional(by_score.begin()->second);
}

}  // namespace cenote
