#include "cenote/planner/internal/space/terrain.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/space/config.hpp"
#include "cenote/planner/internal/space/four_wheels.hpp"

namespace cenote {
namespace {

// Of a tile's voxels in one layer: any that is occupied, or else the freest.
Evidence strongest_of_four(Handle leaf, const Voxel& corner) {
  Evidence strongest = 0;
  for (const int beside : {0, 1, kBrickSide, kBrickSide + 1}) {
    const Evidence evidence = evidence_in(leaf, index_in_brick(corner) + beside);
    if (evidence > 0) return evidence;
    strongest = std::min(strongest, evidence);
  }
  return strongest;
}

struct Heights {
  double mean;
  double deviation;
};

// Of the hits in a voxel's surface cell, in voxels. A floor may lie on the border with the cell
// below, but hits that are well down in that one are the underside of a deck.
std::optional<Heights> hit_heights(const Octree& map, const Voxel& voxel) {
  const Block own = block_of(voxel);
  Moments sum;
  for (const Voxel& each : {voxel, Voxel(voxel - kCellVoxels * Voxel::UnitZ())}) {
    const Handle leaf = OctreeStorage::of(map).surface.find(block_of(each));
    if (leaf == kNothing) continue;
    const PatchView patch = patch_of(leaf);
    const int cell = (each.x() >> 1 & 3) | (each.y() >> 1 & 3) << 2 | (each.z() >> 1 & 3) << 4;
    if ((patch.cells >> cell & 1) == 0) continue;
    const Moments hits =
        patch.at(cell).shifted(((block_of(each) - own) * kBrickSide).cast<float>());
    if (sum.hits() == 0 || hits.mean().z() > sum.mean().z() - 1.5F) sum += hits;
  }
  if (sum.hits() == 0) return std::nullopt;
  return Heights{centre_of_block(own).z() + sum.mean().z(),
                 std::sqrt(std::max(sum.covariance()(2, 2), 0.0F))};
}

}  // namespace

Terrain::Terrain(Octree map, const ExplorerConfig& config, const std::optional<LevelFloor>& level)
    : map_(std::move(map)),
      config_(config),
      level_(level),
      steepest_rise_(tile_size() * std::tan(radians(config.vehicle.max_slope_degrees))) {}

Terrain::Tile Terrain::tile_at(const Vector3& point) const {
  return shifted_right(map_.voxel_at(point), 1).head<2>();
}

Vector3 Terrain::position_over(const Tile& tile, double ground_height) const {
  return {(tile.x() + 0.5) * tile_size(), (tile.y() + 0.5) * tile_size(),
          ground_height + vehicle().height};
}

int Terrain::layer_of(double height) const {
  return static_cast<int>(std::floor(height / (kTerrain.layer_voxels * map_.resolution()) + 0.5));
}

Voxel Terrain::key_of(const Tile& tile, double ground_height) const {
  return {tile.x(), tile.y(), level_ ? 0 : layer_of(ground_height)};
}

// The floor is the highest obstacle between two voxel heights, if the vehicle has room above it.
Terrain::Ground Terrain::measure(const Tile& tile, int lowest, int highest) const {
  const double voxel = map_.resolution();
  const Voxel corner(2 * tile.x(), 2 * tile.y(), 0);
  Block block = block_of(corner);
  Handle leaf = OctreeStorage::of(map_).evidence.find(block);
  const auto strongest_at = [&](int z) {
    if (std::exchange(block.z(), z >> 3) != z >> 3)
      leaf = OctreeStorage::of(map_).evidence.find(block);
    return strongest_of_four(leaf, {corner.x(), corner.y(), z});
  };
  int top = highest;
  while (top >= lowest && strongest_at(top) <= 0) --top;
  if (top < lowest) {
    const bool is_open_below = strongest_at(lowest) < 0 && strongest_at(lowest + 1) < 0;
    return {is_open_below ? Kind::drop : Kind::unseen};
  }

  const int headroom =
      static_cast<int>(std::ceil((vehicle().height + config_.safety_margin) / voxel));
  int seen_free = 0;
  for (int z = top + 1; z <= top + headroom; ++z) {
    const Evidence evidence = strongest_at(z);
    if (evidence > 0) return {Kind::blocked};
    seen_free += evidence < 0 ? 1 : 0;
  }
  // With no free space right above it, it may be the underside of a deck.
  if (2 * seen_free < headroom || strongest_at(top + 1) == 0) return {};

  // A tile that straddles a step has hits at two heights, far more spread than those on any slope.
  const Heights hits =
      hit_heights(map_, {2 * tile.x(), 2 * tile.y(), top}).value_or(Heights{top + 0.5, 0});
  const double most_deviation = std::max(vehicle().max_step / 2, steepest_rise_ / 2);
  const bool is_inside =
      !config_.bounds || config_.bounds->contains(position_over(tile, hits.mean * voxel));
  return {is_inside && hits.deviation * voxel <= most_deviation ? Kind::ground : Kind::blocked,
          hits.mean * voxel};
}

Evidence Terrain::strongest_in(const Tile& tile, int z) const {
  const Voxel corner(2 * tile.x(), 2 * tile.y(), z);
  return strongest_of_four(OctreeStorage::of(map_).evidence.find(block_of(corner)), corner);
}

Terrain::Ground Terrain::measure_over_level_floor(const Tile& tile) const {
  const double voxel = map_.resolution();
  const auto layer_at = [&](double height) {
    return static_cast<int>(std::floor(height / voxel + 1e-6));
  };
  const int sensor = layer_at(level_->sensor_height);
  // Rounding may put a 2D laser's plane in either of two layers.
  const int lowest = level_->is_planar
                         ? sensor - 1
                         : layer_at(level_->height + std::max(vehicle().max_step, voxel)) + 1;
  const int highest =
      level_->is_planar
          ? sensor + 1
          : std::max(layer_at(level_->height + vehicle().height + config_.safety_margin),
                     sensor + 1);
  const bool is_inside =
      !config_.bounds || config_.bounds->contains(position_over(tile, level_->height));
  Ground found{is_inside ? Kind::unseen : Kind::blocked, level_->height};
  for (int z = lowest; z <= highest && found.kind != Kind::blocked; ++z) {
    if (const Evidence evidence = strongest_in(tile, z); evidence != 0)
      found.kind = evidence > 0 ? Kind::blocked : Kind::ground;
  }
  return found;
}

// A low sensor's beams meet the floor in rings that lie far apart. The floor between two rings
// counts as seen if they are level with each other, and the air above it is seen to be free.
Terrain::Ground Terrain::bridged(const Tile& tile, double height) {
  const auto nearest_ground = [&](const Tile& step) {
    Ground found;
    for (int i = 1; i <= kTerrain.bridged_tiles && found.kind == Kind::unseen; ++i)
      found = surface(tile + i * step, height);
    return found;
  };
  for (const Tile& step : {Tile(1, 0), Tile(0, 1), Tile(1, 1), Tile(1, -1)}) {
    const Ground one = nearest_ground(step);
    const Ground other = one.kind == Kind::ground ? nearest_ground(-step) : Ground();
    if (other.kind != Kind::ground || std::abs(one.height - other.height) > vehicle().max_step)
      continue;
    const double floor = (one.height + other.height) / 2;
    const int layer = static_cast<int>(std::floor(floor / map_.resolution()));
    const bool is_open_below = strongest_in(tile, layer - 2) < 0;
    const int roof = layer + static_cast<int>(std::ceil(vehicle().height / map_.resolution()));
    bool is_seen = false;
    for (int z = layer + 1; z <= roof; ++z) {
      if (strongest_in(tile, z) > 0 && z > layer + 1) return {};
      is_seen = is_seen || strongest_in(tile, z) < 0;
    }
    return is_seen && !is_open_below ? Ground{Kind::ground, floor} : Ground();
  }
  return {};
}

Terrain::Ground Terrain::surface(const Tile& tile, double height) {
  std::optional<Ground>& known = surfaces_[key_of(tile, height)];
  if (!known) {
    const int middle = layer_of(height) * kTerrain.layer_voxels;
    const int reach =
        kTerrain.layer_voxels + 1 + static_cast<int>(vehicle().max_step / map_.resolution());
    known = measure(tile, middle - reach, middle + reach);
  }
  return *known;
}

bool Terrain::is_beside_step(const Tile& tile, double height) {
  for (const Tile& axis : {Tile(1, 0), Tile(0, 1)}) {
    const std::array sides{surface(tile + axis, height), surface(tile - axis, height)};
    for (const Ground& side : sides) {
      if (side.kind == Kind::ground &&
          std::abs(side.height - height) > std::max(vehicle().max_step, steepest_rise_))
        return true;
    }
    if (sides[0].kind == Kind::ground && sides[1].kind == Kind::ground &&
        std::abs(sides[0].height - sides[1].height) >
            std::max(vehicle().max_step, 2 * steepest_rise_))
      return true;
    if (straddles_step(tile, axis, height)) return true;
  }
  return false;
}

// A low step looks like a steep slope over a tile or two, but a slope goes on beyond them.
bool Terrain::straddles_step(const Tile& tile, const Tile& axis, double height) {
  const auto rise = [&](int from, int to) -> std::optional<double> {
    const Ground one = surface(tile + from * axis, height);
    const Ground other = surface(tile + to * axis, height);
    if (one.kind != Kind::ground || other.kind != Kind::ground) return std::nullopt;
    return other.height - one.height;
  };
  for (const int last : {1, 2}) {
    const double across = rise(-1, last).value_or(0);
    if (std::abs(across) <= vehicle().max_step) continue;
    const double sign = std::copysign(1, across);
    const double slope =
        std::max({sign * rise(-2, -1).value_or(0), sign * rise(last, last + 1).value_or(0), 0.0});
    if (std::abs(across) - (last + 1) * slope > vehicle().max_step) return true;
  }
  return false;
}

Terrain::Ground Terrain::ground(const Tile& tile, double height) {
  std::optional<Ground>& known = grounds_[key_of(tile, height)];
  if (!known && level_) known = measure_over_level_floor(tile);
  if (!known) {
    known = surface(tile, height);
    if (known->kind == Kind::unseen && vehicle().is_differential()) known = bridged(tile, height);
    if (known->kind == Kind::ground && is_beside_step(tile, known->height))
      known->kind = Kind::blocked;
  }
  return *known;
}

Terrain::Kind Terrain::worst_around(const Tile& tile, double height, double radius) {
  const double tiles = radius / tile_size();
  const auto reach = static_cast<int>(tiles);
  Kind worst = Kind::ground;
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      if (x * x + y * y > tiles * tiles) continue;
      worst = std::max(worst, ground(tile + Tile(x, y), height).kind);
      if (worst == Kind::blocked) return worst;
    }
  }
  return worst;
}

double Terrain::bare_clearance() const {
  return vehicle().is_differential() ? std::hypot(vehicle().length, vehicle().width) / 2
                                     : vehicle().width / 2;
}

// Noise thickens a wall, so its surface lies less than half a tile before a blocked tile's middle.
double Terrain::clearance() const {
  if (vehicle().is_differential())
    return bare_clearance() + config_.safety_margin / 2 + 0.45 * tile_size();
  return bare_clearance() + margin() - (takes_narrow_gaps_ ? tile_size() / 2 : 0);
}

double Terrain::room_along(const Vector3& from, const Vector3& to, double limit) {
  const int pieces = 1 + static_cast<int>((to - from).norm() / (2 * bare_clearance()));
  for (int piece = 0; piece < pieces; ++piece) {
    Vector3 start = from + (to - from) * piece / pieces;
    Vector3 end = from + (to - from) * (piece + 1) / pieces;
    const double floor = (start.z() + end.z()) / 2 - vehicle().height;
    start.z() = end.z() = vehicle().height;
    const Tile first = tile_at(start.cwiseMin(end).array() - limit);
    const Tile last = tile_at(start.cwiseMax(end).array() + limit);
    for (Tile tile = first; tile.y() <= last.y(); ++tile.y()) {
      for (tile.x() = first.x(); tile.x() <= last.x(); ++tile.x()) {
        if (ground(tile, floor).kind == Kind::ground) continue;
        const Vector3 middle = position_over(tile, 0);
        limit = std::min(
            limit, (start + closest_fraction(start, end, middle) * (end - start) - middle).norm());
      }
    }
  }
  return limit;
}

bool Terrain::connects(const Vector3& from, const Vector3& to, double room) {
  room = std::max(room_at(from, room), bare_clearance() / 2);
  return room_along(from, to, room) >= room - kRounding;
}

std::optional<Vector3> Terrain::stand(const Vector3& near, double yaw, double margin) {
  const double below = near.z() - vehicle().height;
  std::array<double, 4> heights{};
  const std::array<Vector3, 4> wheels = wheels_at(vehicle(), near, yaw);
  for (size_t i = 0; i < wheels.size(); ++i) {
    const Ground under = ground(tile_at(wheels[i]), below);
    if (under.kind != Kind::ground) return std::nullopt;
    heights[i] = under.height;
  }
  const Stance stance = stance_on(vehicle(), near, yaw, heights);
  if (stance.tilt() > radians(vehicle().max_slope_degrees) ||
      stance.twist > vehicle().max_step + map_.resolution() / 4)
    return std::nullopt;

  const Pose level_from_world = level_pose(near, yaw).inverse();
  const Vector3 half(vehicle().length / 2 + margin, vehicle().width / 2 + margin, 0);
  // A tile on the brink of a drop is ground though it is partly air, so drops and unseen tiles get
  // more clearance.
  const Vector3 wider = half + Vector3(0.9, 0.9, 0) * tile_size();
  const Box box = transformed(Box(-wider, wider), level_from_world.inverse());
  const Tile first = tile_at(box.min());
  const Tile last = tile_at(box.max());
  for (Tile tile = first; tile.y() <= last.y(); ++tile.y()) {
    for (tile.x() = first.x(); tile.x() <= last.x(); ++tile.x()) {
      const Vector3 offset = (level_from_world * position_over(tile, below)).cwiseAbs();
      if (offset.x() > wider.x() || offset.y() > wider.y()) continue;
      const Kind kind = ground(tile, below).kind;
      if (kind == Kind::unseen || kind == Kind::drop ||
          (kind == Kind::blocked && offset.x() <= half.x() && offset.y() <= half.y()))
        return std::nullopt;
    }
  }
  return stance.world_from_body.translation();
}

Octree floor_patch(const Pose& start, const ExplorerConfig& config, const Sensing& sensing,
                   double resolution) {
  const Vehicle& vehicle = config.vehicle;
  const double blind = std::max(sensing.blind_radius(), sensing.sensor_height()) +
                       sensing.view.origin.head<2>().norm();
  const double half_size = vehicle.is_differential() ? std::hypot(vehicle.length, vehicle.width) / 2
                                                     : vehicle.length / 2;
  const double radius = std::max(blind, half_size + config.safety_margin) + 3 * resolution;
  const Vector3 half(radius, radius, radius + vehicle.height);
  const Pose body_from_world = start.inverse();
  Octree patch(resolution);
  for_each_in(
      {patch.voxel_at(start.translation() - half), patch.voxel_at(start.translation() + half)},
      [&](const Voxel& voxel) {
        const Vector3 offset = body_from_world * patch.centre_of(voxel);
        const double above_floor = offset.z() + vehicle.height;
        if (offset.head<2>().norm() > radius || offset.z() > 2 * resolution ||
            above_floor < -0.6 * resolution)
          return;
        patch.fill(voxel, 1, static_cast<Evidence>(above_floor < 0.6 * resolution ? 1 : -1));
      });
  return patch;
}

}  // namespace cenote
