#pragma once

#include "cenote/planner/internal/space/sensing.hpp"
#include "cenote/planner/internal/space/tile_cache.hpp"

namespace cenote {

/// The ground in a map as a wheeled vehicle finds it, in square tiles two voxels wide. Every
/// question comes with a height, so floors may be stacked. Positions are those of the middle of
/// the vehicle's roof.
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

  /// For a sensor that cannot see the floor, which is then taken to be level and to have no drops.
  struct LevelFloor {
    double height;         ///< m
    double sensor_height;  ///< m, in the map
    bool is_planar;        ///< only the sensor's own layer of voxels is known
  };

  static constexpr double kRounding = 1e-4;  ///< m that a line may fall short of its room

  Terrain(Octree map, const ExplorerConfig& config,
          const std::optional<LevelFloor>& level = std::nullopt);

  const Octree& map() const { return map_; }
  const Vehicle& vehicle() const { return config_.vehicle; }
  double tile_size() const { return 2 * map_.resolution(); }
  Tile tile_at(const Vector3& point) const;
  /// Where the vehicle is when it stands over a tile.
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

  /// Lets floods through gaps that a four-wheeled vehicle fits only off the tiles' middles.
  void allow_narrow_gaps() { takes_narrow_gaps_ = true; }

  /// The distance (m) that new paths keep from the middles of such tiles; that at which the vehicle
  /// may touch something in them; and that which paths keep where they can.
  double clearance() const;
  double bare_clearance() const;
  double ample_clearance() const { return clearance() + vehicle().width * 0.6; }
  /// The least distance from a line to the middle of a tile that is not ground, up to `limit`.
  double room_along(const Vector3& from, const Vector3& to, double limit);
  double room_at(const Vector3& point, double limit) { return room_along(point, point, limit); }
  /// Whether a line keeps that `room`. It may start with less, as long as it loses none.
  bool connects(const Vector3& from, const Vector3& to, double room);

  /// Places the four wheels. Nothing if the vehicle would tip, hang, or come within `margin` of a
  /// tile that is not ground.
  std::optional<Vector3> stand(const Vector3& near, double yaw, double margin);

 private:
  Ground surface(const Tile& tile, double height);
  Ground measure(const Tile& tile, int lowest, int highest) const;
  Ground measure_over_level_floor(const Tile& tile) const;
  Ground bridged(const Tile& tile, double height);
  Evidence strongest_in(const Tile& tile, int z) const;
  bool is_beside_step(const Tile& tile, double height);
  bool straddles_step(const Tile& tile, const Tile& axis, double height);
  int layer_of(double height) const;

  Octree map_;
  ExplorerConfig config_;
  std::optional<LevelFloor> level_;
  double steepest_rise_;  // m over one tile
  bool takes_narrow_gaps_ = false;
  TileCache<Ground> surfaces_;
  TileCache<Ground> grounds_;
};

/// The patch of floor that a wheeled robot must take on trust, since it cannot see under itself.
Octree floor_patch(const Pose& start, const ExplorerConfig& config, const Sensing& sensing,
                   double resolution);

}  // namespace cenote
