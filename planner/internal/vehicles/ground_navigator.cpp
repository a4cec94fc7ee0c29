#include "cenote/planner/internal/vehicles/ground_navigator.hpp"

#include "cenote/planner/internal/space/ground_flood.hpp"

namespace cenote {

GroundNavigator::GroundNavigator(const ExplorerConfig& config, double resolution, const Pose& start,
                                 const Sensing& sensing)
    : config_(config),
      blind_to_floor_(sensing.sees_floor(config.vehicle) ? std::nullopt : std::optional(sensing)),
      floor_patch_(blind_to_floor_ ? Octree(resolution)
                                   : floor_patch(start, config, sensing, resolution)),
      terrain_(floor_patch_, config),
      world_from_body_(start) {}

void GroundNavigator::observe(Octree map, const Pose& world_from_body) {
  world_from_body_ = world_from_body;
  map.merge(floor_patch_, Pose::Identity());
  terrain_ = terrain_of(std::move(map));
  if (takes_narrow_gaps_) terrain_.allow_narrow_gaps();
}

void GroundNavigator::allow_narrow_gaps() {
  if (!std::exchange(takes_narrow_gaps_, true)) config_.safety_margin *= config_.narrow_gap_share;
}

Terrain GroundNavigator::terrain_of(Octree map) const {
  std::optional<Terrain::LevelFloor> level;
  if (blind_to_floor_) {
    const double floor = world_from_body_.translation().z() - config_.vehicle.height;
    level = {floor, floor + blind_to_floor_->sensor_height(), blind_to_floor_->view.is_planar()};
  }
  return {std::move(map), config_, level};
}

bool GroundNavigator::fits_in(const Octree& map, const Path& path) const {
  Terrain terrain = terrain_of(map);
  return fits_on(terrain, path);
}

Reach GroundNavigator::reach(const Vector3& from, double distance,
                             std::span<const Vector3> targets) {
  const double roomy =
      config_.vehicle.is_differential() ? terrain_.ample_clearance() : config_.vehicle.length;
  GroundFlood flood(terrain_, from);
  Reach found;
  for (auto visit = flood.next(); visit && visit->distance <= distance; visit = flood.next()) {
    // Unseen ground farther off is another node's affair.
    if (visit->distance <= distance / 2 && !blind_to_floor_)
      found.meets_unseen_ground = flood.meets_unseen_ground();
    const Terrain::Tile tile = terrain_.tile_at(visit->position);
    if (!found.points.empty() && (tile.x() % 3 != 0 || tile.y() % 3 != 0)) continue;
    const double height = visit->position.z() - config_.vehicle.height;
    const bool has_room = terrain_.worst_around(tile, height, roomy) == Terrain::Kind::ground;
    found.points.push_back({visit->position, visit->distance, has_room ? 1 : 0.5});
  }
  for (const Vector3& target : targets) found.to_targets.push_back(flood.distance_to(target));
  return found;
}

}  // namespace cenote
