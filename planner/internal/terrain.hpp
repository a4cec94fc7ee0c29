#pragma once

#include "cenote/planner/explorer.hpp"
#include "cenote/planner/internal/tile_cache.hpp"

namespace cenote {

/// The ground in a map as a wheeled vehicle finds it, in square tiles two voxels wide. Every
/// question comes with a height, so floors may be stacked. Positions are those of the vehicle's
/// origin.
class Terrain {
 public:
  using Tile = Eigen::Vector2i;

  /// `blocked` is under an obstacle or beside a step. A `drop` is seen to have no floor. The worst
  /// comes last.
  enum class Kind { ground, unseen, drop, blocked };
  struct Ground {
    Kind kind = Kind::unseen;
    double height = 0;  ///< m
  };

  Terrain(Octree map, const ExplorerConfig& config);

  const Octree& map() const { return map_; }
  const Vehicle& vehicle() const { return config_.vehicle; }
  double tile_size() const { return 2 * map_.resolution(); }
  Tile tile_at(const Vector3& point) const;
  /// Where the vehicle's origin is when it stands over a tile.
  Vector3 position_over(const Tile& tile, double ground_height) const;
  /// Names a tile on one floor.
  Voxel key_of(const Tile& tile, double ground_height) const;

  /// The ground of a tile, on the floor that is near `height`.
  Ground ground(const Tile& tile, double height);
  /// The worst of the tiles within `radius` of one.
  Kind worst_around(const Tile& tile, double height, double radius);
  /// The gap (m) that new paths keep between the vehicle and the middles of tiles it cannot drive
  /// on.
  double margin() const { return config_.safety_margin + 0.75 * tile_size(); }

  /// Places the four wheels. Nothing if the vehicle would tip, hang, or come within `margin` of a
  /// tile that is not ground.
  std::optional<Vector3> stand(const Vector3& near, double yaw, double margin);

 private:
  Ground surface(const Tile& tile, double height);
  Ground measure(const Tile& tile, int lowest, int highest) const;
  bool is_beside_step(const Tile& tile, double height);
  int layer_of(double height) const;

  Octree map_;
  ExplorerConfig config_;
  double steepest_rise_;  // m over one tile
  TileCache<Ground> surfaces_;
  TileCache<Ground> grounds_;
};

/// The patch of floor that a wheeled robot must take on trust, since it cannot see under itself.
Octree floor_patch(const Pose& start, const ExplorerConfig& config, double resolution);

}  // namespace cenote
