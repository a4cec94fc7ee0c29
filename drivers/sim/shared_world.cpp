#include "cenote/drivers/sim/shared_world.hpp"

#include <queue>
#include <unordered_set>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/body.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"
#include "cenote/planner/internal/global/teammates.hpp"

namespace cenote {
namespace {

// A rover cannot turn on the spot, so it must start with room all round, and more ahead.
std::optional<double> open_heading(const World& world, const Vehicle& vehicle, const Vector3& roof,
                                   double wanted) {
  const auto is_open = [&](double heading, double half_width, double radii) {
    constexpr int kRaysEachSide = 12;
    Points fan;
    for (int ray = -kRaysEachSide; ray <= kRaysEachSide; ++ray) {
      const double yaw = heading + half_width * ray / kRaysEachSide;
      fan.emplace_back(Vector3(std::cos(yaw), std::sin(yaw), 0).cast<float>());
    }
    const Vector3 middle = roof - Vector3(0, 0, vehicle.height / 2);
    return std::isinf(std::ranges::min(world.cast(middle, fan, radii * outer_radius(vehicle))));
  };
  if (!vehicle.is_wheeled()) return wanted;
  if (!is_open(0, kPi, 1.2)) return std::nullopt;
  for (const double turn : {0.0, kPi, kPi / 2, -kPi / 2}) {
    if (is_open(wanted + turn, radians(25), 2.5)) return wanted + turn;
  }
  return std::nullopt;
}

}  // namespace

SharedWorld::SharedWorld(const World& world, const Vehicle& vehicle,
                         const std::vector<Pose>& bodies, size_t own)
    : World(world.bounds(), world.is_open_above()),
      world_(world),
      bodies_(bodies),
      own_(own),
      centre_(roof_offset(vehicle) - Vector3(0, 0, vehicle.is_wheeled() ? vehicle.height / 2 : 0)),
      radius_(vehicle.is_wheeled() ? vehicle.length / 2 : vehicle.radius) {}

void SharedWorld::cast_at_solids(const Vector3& origin, std::span<const Point> directions,
                                 double max_range, std::span<float> ranges) const {
  std::ranges::copy(world_.cast(origin, directions, max_range), ranges.begin());
  for (size_t other = 0; other < bodies_.size(); ++other) {
    const Point centre = (bodies_[other] * centre_ - origin).cast<float>();
    if (other == own_ || centre.norm() > max_range + radius_) continue;
    const auto tangent_squared = static_cast<float>(centre.squaredNorm() - square(radius_));
    for (size_t i = 0; i < directions.size(); ++i) {
      const float along = directions[i].dot(centre);
      if (along > 0 && along * along >= tangent_squared)
        ranges[i] = std::clamp(along - std::sqrt(along * along - tangent_squared), 0.0F, ranges[i]);
    }
  }
}

double SharedWorld::distance_to_solids(const Vector3& point, double limit) const {
  limit = world_.clearance(point, limit);
  for (size_t other = 0; other < bodies_.size(); ++other) {
    if (other != own_)
      limit = std::clamp((bodies_[other] * centre_ - point).norm() - radius_, 0.0, limit);
  }
  return limit;
}

// A flood over a lattice, which a hovering vehicle leaves the first one's height in only if it
// must.
std::vector<Pose> team_starts(const World& world, const Vehicle& vehicle,
                              const std::optional<Box>& bounds, const Pose& first, size_t count) {
  constexpr size_t kMostCells = 2'000'000;
  constexpr double kClimbCost = 4;
  const double size = vehicle.is_wheeled() ? vehicle.width / 2 : vehicle.radius;
  const double spacing = vehicle.is_wheeled() ? 4 * outer_radius(vehicle) : 8 * size;
  const std::unique_ptr<Body> body = make_body(world, vehicle);
  std::vector<Pose> starts{body->set_down(first)};
  const auto settled = [&](const Vector3& point) -> std::optional<Pose> {
    const auto is_near = [&](const Pose& other) {
      return (other.translation() - point).head<2>().norm() < spacing;
    };
    const double room = vehicle.is_wheeled() ? size : 3 * size;
    if (std::ranges::any_of(starts, is_near) || world.clearance(point, room) < room)
      return std::nullopt;
    const std::optional<double> yaw = open_heading(world, vehicle, point, yaw_of(first));
    if (!yaw) return std::nullopt;
    try {
      const Pose pose = body->set_down(level_pose(point - roof_offset(vehicle), *yaw));
      const double drop = starts.front().translation().z() - pose.translation().z();
      return !vehicle.is_wheeled() || drop < vehicle.height ? std::optional(pose) : std::nullopt;
    } catch (const InputError&) {
      return std::nullopt;
    }
  };

  using Queued = std::tuple<double, int, int, int>;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue;
  std::unordered_set<Voxel, VoxelHash> met{Voxel::Zero()};
  const Box inside = grown(bounds.value_or(world.bounds()), bounds ? -2 * size : 0);
  for (queue.emplace(0, 0, 0, 0);
       !queue.empty() && starts.size() < count && met.size() < kMostCells;) {
    const auto [cost, x, y, z] = queue.top();
    queue.pop();
    const Vector3 point = starts.front() * roof_offset(vehicle) + size * Vector3(x, y, z);
    if (cost > 0 && world.clearance(point, size) < size) continue;
    if (const auto pose = inside.contains(point) ? settled(point) : std::nullopt)
      starts.push_back(*pose);
    for (int face = 0; face < (vehicle.is_wheeled() ? 4 : 6); ++face) {
      const Voxel next = Voxel(x, y, z) + (face % 2 == 0 ? 1 : -1) * Voxel::Unit(face / 2);
      if (met.insert(next).second)
        queue.emplace(cost + (face < 4 ? 1 : kClimbCost), next.x(), next.y(), next.z());
    }
  }
  if (starts.size() < count)
    throw InputError("--robots", "there is room for only " + std::to_string(starts.size()) +
                                     " around the start");
  return starts;
}

}  // namespace cenote
