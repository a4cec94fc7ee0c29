#include "cenote/drivers/sim/changing_world.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

constexpr double kWalkingSpeed = 6 / 3.6;   // m/s
constexpr double kWalkingAcceleration = 2;  // m/s²
constexpr double kLongestWalk = 15;         // m
constexpr float kMissed = std::numeric_limits<float>::infinity();

double walking_time(double length) {
  constexpr double kLeastTime = 0.5;  // s, for one who is shut in
  const double peak = std::min(kWalkingSpeed, std::sqrt(kWalkingAcceleration * length));
  return length == 0 ? kLeastTime : length / peak + peak / kWalkingAcceleration;
}

double distance_walked(double length, double time) {
  const double peak = std::min(kWalkingSpeed, std::sqrt(kWalkingAcceleration * length));
  const double ramp = peak / kWalkingAcceleration;
  const double left = walking_time(length) - time;
  if (time < ramp) return kWalkingAcceleration * square(time) / 2;
  return left < ramp ? length - kWalkingAcceleration * square(left) / 2 : peak * (time - ramp / 2);
}

// Where a ray is between two levels along one axis.
std::pair<float, float> span_between(float low, float high, float direction) {
  return std::minmax({low / direction, high / direction});
}

// `feet` are from the ray's origin.
float range_to_walker(const Point& feet, const Point& direction) {
  const float level = direction.head<2>().squaredNorm();
  const float along = direction.head<2>().dot(feet.head<2>());
  const float spread =
      along * along - level * (feet.head<2>().squaredNorm() -
                               static_cast<float>(square(ChangingWorld::kWalkerRadius)));
  if (spread <= 0) return kMissed;
  const auto [low, high] = span_between(
      feet.z(), feet.z() + static_cast<float>(ChangingWorld::kWalkerHeight), direction.z());
  const float enters = std::max((along - std::sqrt(spread)) / level, low);
  return enters > 0 && enters < std::min((along + std::sqrt(spread)) / level, high) ? enters
                                                                                    : kMissed;
}

float range_to_box(const Point& low, const Point& high, const Point& direction) {
  float enters = 0;
  float leaves = kMissed;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [near, far] = span_between(low[axis], high[axis], direction[axis]);
    enters = std::max(enters, near);
    leaves = std::min(leaves, far);
  }
  return enters <= leaves ? enters : kMissed;
}

}  // namespace

ChangingWorld::ChangingWorld(const World& world, WorldChanges changes)
    : World(world.bounds(), world.is_open_above()),
      world_(world),
      fixed_(world.without_robots()),
      changes_(std::move(changes)) {
  constexpr int kLeastHops = 40;
  constexpr int kMostHops = 300;
  constexpr double kFarthestFloor = 3;  // m
  constexpr double kRoomAtStart = 3;
  const Point down = -Point::UnitZ();
  const double drop =
      std::min<double>(fixed_.cast(changes_.start, {&down, 1}, kFarthestFloor)[0], kFarthestFloor);
  const Vector3 floor = changes_.start - drop * Vector3::UnitZ();
  for (int i = 0; i < changes_.walkers; ++i) {
    Random random(changes_.seed, Stream::walkers, i);
    Vector3 feet = floor;
    for (int hop = 0; hop < kLeastHops || (feet - floor).norm() < kRoomAtStart; ++hop) {
      if (hop == kMostHops)
        throw InputError("--walkers", "there is no room to walk around the start");
      feet = next_stop(feet, random);
    }
    const Leg first{feet, next_stop(feet, random)};
    walkers_.push_back({random, {first}});
  }
  set_time(0);
}

// Long legs are likelier, so that they pass through doors.
Vector3 ChangingWorld::next_stop(const Vector3& feet, Random& random) const {
  constexpr int kTries = 12;
  constexpr double kStride = 0.15;  // m
  constexpr double kRoom = kWalkerRadius + 0.1;
  const auto fits = [&](const Vector3& place) {
    return std::ranges::all_of(std::array{0.5, 0.9, 1.3}, [&](double height) {
      const Vector3 point = place + height * Vector3::UnitZ();
      return changes_.region.contains(
                 Vector3(point.x(), point.y(), changes_.region.center().z())) &&
             fixed_.clearance(point, kRoom) >= kRoom - 1e-6;
    });
  };
  Vector3 chosen = feet;
  double total = 0;
  for (int i = 0; i < kTries; ++i) {
    const Vector3 ahead = level_pose(Vector3::Zero(), random.uniform(-kPi, kPi)) * Vector3::UnitX();
    double length = 0;
    while (length < kLongestWalk && fits(feet + (length + kStride) * ahead)) length += kStride;
    total += square(length);
    if (random.uniform() * total < square(length))
      chosen = feet + random.uniform(0.5, 1) * length * ahead;
  }
  return chosen;
}

void ChangingWorld::set_time(double time) {
  shut_.clear();
  for (const WorldChanges::Door& door : changes_.doors) {
    if (time >= door.from && time < door.until) shut_.push_back(door.box);
  }
  for (auto& [random, legs, feet] : walkers_) {
    while (legs.back().start <= time) {
      const Leg last = legs.back();
      legs.push_back({last.to, next_stop(last.to, random),
                      last.start + walking_time((last.to - last.from).norm())});
    }
    const Leg& leg = std::ranges::upper_bound(legs, time, {}, &Leg::start)[-1];
    const Vector3 way = leg.to - leg.from;
    feet = leg.from + way.normalized() * distance_walked(way.norm(), time - leg.start);
  }
}

double ChangingWorld::gap_to_walkers(const Vector3& point) const {
  double gap = std::numeric_limits<double>::infinity();
  for (const Walker& walker : walkers_) {
    const Vector3 offset = point - walker.feet;
    gap = std::min(gap, std::hypot(std::max(offset.head<2>().norm() - kWalkerRadius, 0.0),
                                   std::max({-offset.z(), offset.z() - kWalkerHeight, 0.0})));
  }
  return gap;
}

void ChangingWorld::cast_at_solids(const Vector3& origin, std::span<const Point> directions,
                                   double max_range, std::span<float> ranges) const {
  std::ranges::copy(world_.cast(origin, directions, max_range), ranges.begin());
  for (const Walker& walker : walkers_) {
    const Point feet = (walker.feet - origin).cast<float>();
    for (size_t i = 0; i < directions.size(); ++i)
      ranges[i] = std::min(ranges[i], range_to_walker(feet, directions[i]));
  }
  for (const Box& box : shut_) {
    const Point low = (box.min() - origin).cast<float>();
    const Point high = (box.max() - origin).cast<float>();
    for (size_t i = 0; i < directions.size(); ++i)
      ranges[i] = std::min(ranges[i], range_to_box(low, high, directions[i]));
  }
}

double ChangingWorld::distance_to_solids(const Vector3& point, double limit) const {
  limit = std::min(world_.clearance(point, limit), gap_to_walkers(point));
  for (const Box& box : shut_) limit = std::min(limit, box.exteriorDistance(point));
  return limit;
}

}  // namespace cenote
