#pragma once

#include <queue>

#include "cenote/planner/internal/space/terrain.hpp"

namespace cenote {

/// Visits the tiles that are wide enough for a wheeled vehicle, nearest first. It ignores which way
/// the vehicle faces.
class GroundFlood {
 public:
  struct Visit {
    Vector3 position;
    double distance;  ///< m
  };

  /// A step without ample room counts as longer by `cramped_cost` times its length.
  GroundFlood(Terrain& terrain, const Vector3& start, double cramped_cost = 0);

  std::optional<Visit> next();
  /// The distance (m) from the start; infinite if the search has not come near.
  double distance_to(const Vector3& position) const;
  /// From a position that `next` has given, tile by tile back to the start.
  Path path_from(const Vector3& position) const;
  /// Whether it has been stopped anywhere by ground that is merely unseen.
  bool meets_unseen_ground() const { return meets_unseen_ground_; }

 private:
  struct Queued {
    double distance;
    Terrain::Tile tile;
    double height;

    bool operator>(const Queued& other) const { return distance > other.distance; }
  };

  void offer(const Terrain::Tile& tile, double near_height, double distance);

  Terrain& terrain_;
  double cramped_cost_;
  mutable TileCache<double> distances_;  // negative where it does not fit
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
  bool meets_unseen_ground_ = false;
};

}  // namespace cenote
