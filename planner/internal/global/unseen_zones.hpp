#pragma once

#include "cenote/planner/internal/global/frontiers.hpp"

namespace cenote {

/// The unseen space behind some frontier clusters, cut by a grid into connected zones, as in
/// FALCON.
struct UnseenZones {
  struct Zone {
    Vector3 centre = Vector3::Zero();
    double volume = 0;  ///< m³
    std::vector<size_t> neighbours = {};
  };
  /// What lies behind one cluster.
  struct Behind {
    std::optional<size_t> zone;  ///< none for a nook, or for a space too large to be cut up
    double volume = 0;           ///< m³ of all that is connected to it
    bool is_open_ended = false;  ///< it is larger than that
  };

  std::vector<Zone> zones;
  std::vector<Behind> behind;
};

/// `side` (m) is the grid's. Unless the bounds are small, only a room's worth is followed behind
/// each cluster, since most of what is unseen around a tunnel is rock.
UnseenZones unseen_zones(const Octree& map, std::span<const Cluster> clusters,
                         const std::optional<Box>& bounds, double side);

}  // namespace cenote
