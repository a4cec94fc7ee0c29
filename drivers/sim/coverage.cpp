#include "cenote/drivers/sim/coverage.hpp"

#include <unordered_set>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/sim/body.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"

namespace cenote {
namespace {

bool is_in_view(const Vector3& offset, const FieldOfView& view, double elevation) {
  const double half_width = radians(view.horizontal_degrees) / 2;
  const double ahead = view.horizontal_degrees < 180 ? offset.x() : offset.head<2>().norm();
  return std::abs(std::atan2(offset.y(), offset.x())) <= half_width &&
         std::abs(std::atan2(offset.z(), ahead) - elevation) <= radians(view.vertical_degrees) / 2;
}

bool is_in_sight(const World& world, const Vector3& from, const Vector3& to) {
  const Points direction{(to - from).normalized().cast<float>()};
  return std::isinf(world.cast(from, direction, (to - from).norm()).front());
}

// Points spread evenly through the space that a sphere can sweep, moving from `start`.
std::vector<Vector3> explorable_points(const World& world, const std::optional<Box>& bounds,
                                       const Vector3& start, double radius) {
  constexpr size_t kPoints = 10'000;
  const Box box = bounds.value_or(world.bounds());
  const auto centre_of = [&](const Voxel& cell) -> Vector3 {
    return start + radius * cell.cast<double>();
  };

  // Each cell of a lattice that the sphere's centre reaches or is next to, and the cell it was met
  // from.
  std::vector<std::pair<Voxel, Voxel>> swept{{Voxel::Zero(), Voxel::Zero()}};
  std::unordered_set<Voxel, VoxelHash> met{Voxel::Zero()};
  for (size_t next = 0; next < swept.size(); ++next) {
    const Voxel cell = swept[next].first;
    if (!box.contains(centre_of(cell)) || world.clearance(centre_of(cell), radius) < radius)
      continue;
    for (int face = 0; face < 6; ++face) {
      const Voxel beside = cell + (face % 2 == 0 ? 1 : -1) * Voxel::Unit(face / 2);
      if (met.insert(beside).second) swept.emplace_back(beside, cell);
    }
  }

  Random random(0, Stream::start);
  std::vector<Vector3> points;
  for (size_t draws = 0; draws < 10 * kPoints && points.size() < kPoints; ++draws) {
    const auto& [cell, from] = swept[random.index(swept.size())];
    Vector3 point = centre_of(cell);
    for (double& part : point) part += random.uniform(-radius / 2, radius / 2);
    if (box.contains(point) && is_in_sight(world, centre_of(from), point)) points.push_back(point);
  }
  return points;
}

// When each point was first in view from any of the poses; infinite for those that never were.
std::vector<double> times_seen(const World& world, std::span<const Vector3> points,
                               std::span<const Trajectory> truths, const FieldOfView& view,
                               double elevation) {
  std::vector<double> times;
  for (const Vector3& point : points) {
    const auto sees = [&](const StampedPose& each) {
      const Vector3 offset = point - each.pose.translation();
      return offset.squaredNorm() <= square(view.range) &&
             is_in_view(each.pose.linear().transpose() * offset, view, elevation) &&
             is_in_sight(world, each.pose.translation(), point);
    };
    double& time = times.emplace_back(std::numeric_limits<double>::infinity());
    for (const Trajectory& truth : truths) {
      if (const auto first = std::ranges::find_if(truth, sees); first != truth.end())
        time = std::min(time, first->time);
    }
  }
  std::ranges::sort(times);
  return times;
}

double share_by(std::span<const double> times, double time) {
  return static_cast<double>(std::ranges::upper_bound(times, time) - times.begin()) /
         static_cast<double>(std::max<size_t>(times.size(), 1));
}

}  // namespace

Coverage::Coverage(const World& world, const std::optional<Box>& bounds,
                   std::span<const Simulator* const> robots) {
  const SimulatorConfig& config = robots.front()->config();
  std::vector<Trajectory> sensors;
  std::vector<Trajectory> tops;
  for (const Simulator* robot : robots) {
    for (StampedPose& each : sensors.emplace_back(robot->truth()))
      each.pose = each.pose * robot->body_from_sensor();
    for (StampedPose& each : tops.emplace_back(robot->truth()))
      each.pose = level_pose(each.pose * roof_offset(config.vehicle), 0);
  }
  const std::vector<Vector3> points =
      explorable_points(world, bounds, tops.front().front().pose.translation(),
                        config.vehicle.is_wheeled() ? Vehicle().radius : config.vehicle.radius);
  times_seen_ = times_seen(world, points, sensors, config.sensor.view,
                           radians(config.sensor.elevation_degrees));
  seen_all_round_ =
      share_by(times_seen(world, points, tops, {}, 0), std::numeric_limits<double>::max());
}

double Coverage::seen_by(double time) const { return share_by(times_seen_, time); }

double Coverage::time_to_see(double share) const {
  const auto rank = static_cast<size_t>(share * static_cast<double>(times_seen_.size()));
  return rank < times_seen_.size() ? times_seen_[rank] : std::numeric_limits<double>::infinity();
}

}  // namespace cenote
