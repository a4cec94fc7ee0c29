#include "cenote/planner/internal/space/ground_flood.hpp"

namespace cenote {

GroundFlood::GroundFlood(Terrain& terrain, const Vector3& start, double cramped_cost)
    : terrain_(terrain), cramped_cost_(cramped_cost) {
  // The vehicle may fit where its whole tile does not, so the tiles around it are starts too.
  for (int i = 0; i < 9; ++i) {
    const Terrain::Tile step(i % 3 - 1, i / 3 - 1);
    offer(terrain.tile_at(start) + step, start.z() - terrain.vehicle().height,
          step.cast<double>().norm() * terrain.tile_size());
  }
}

void GroundFlood::offer(const Terrain::Tile& tile, double near_height, double distance) {
  const Terrain::Ground ground = terrain_.ground(tile, near_height);
  if (ground.kind != Terrain::Kind::ground) return;
  std::optional<double>& known = distances_[terrain_.key_of(tile, ground.height)];
  if (!known) {
    const double clearance = terrain_.clearance();
    const Terrain::Kind worst = terrain_.worst_around(tile, ground.height, clearance);
    // The brink of a drop and the foot of a wall never show well, so what lies just beyond decides.
    meets_unseen_ground_ =
        meets_unseen_ground_ ||
        (worst == Terrain::Kind::unseen &&
         terrain_.worst_around(tile, ground.height, clearance + 2 * terrain_.tile_size()) == worst);
    known = worst == Terrain::Kind::ground ? std::numeric_limits<double>::infinity() : -1;
  }
  if (*known <= distance) return;
  known = distance;
  queue_.push({distance, tile, ground.height});
}

std::optional<GroundFlood::Visit> GroundFlood::next() {
  while (!queue_.empty()) {
    const auto [distance, tile, height] = queue_.top();
    queue_.pop();
    if (distance > distances_[terrain_.key_of(tile, height)]) continue;
    const Vector3 position = terrain_.position_over(tile, height);
    const double ample = terrain_.ample_clearance();
    const double cramp = cramped_cost_ == 0 ? 0
                                            : (ample - terrain_.room_at(position, ample)) /
                                                  (ample - terrain_.clearance());
    const double stride = terrain_.tile_size() * (1 + cramped_cost_ * cramp);
    for (int i = 0; i < 9; ++i) {
      const Terrain::Tile step(i % 3 - 1, i / 3 - 1);
      if (!step.isZero())
        offer(tile + step, height, distance + step.cast<double>().norm() * stride);
    }
    return Visit{position, distance};
  }
  return std::nullopt;
}

Path GroundFlood::path_from(const Vector3& position) const {
  Path path{position};
  for (double left = distance_to(position);;) {
    const Terrain::Tile tile = terrain_.tile_at(path.back());
    const double height = path.back().z() - terrain_.vehicle().height;
    std::optional<Vector3> nearer;
    for (int i = 0; i < 9; ++i) {
      const Terrain::Tile beside = tile + Terrain::Tile(i % 3 - 1, i / 3 - 1);
      const Vector3 next = terrain_.position_over(beside, terrain_.ground(beside, height).height);
      if (distance_to(next) >= left) continue;
      left = distance_to(next);
      nearer = next;
    }
    if (!nearer) return path;
    path.push_back(*nearer);
  }
}

double GroundFlood::distance_to(const Vector3& position) const {
  const Terrain::Tile tile = terrain_.tile_at(position);
  const double height = terrain_.ground(tile, position.z() - terrain_.vehicle().height).height;
  const double found = distances_[terrain_.key_of(tile, height)].value_or(-1);
  const bool is_same_floor =
      std::abs(height + terrain_.vehicle().height - position.z()) < 2 * terrain_.tile_size();
  return found >= 0 && is_same_floor ? found : std::numeric_limits<double>::infinity();
}

}  // namespace cenote
