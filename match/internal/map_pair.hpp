#pragma once

#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {

constexpr size_t kThoroughPoints = 4000;

/// Two maps, with the points by which a match between them is refined and judged.
class MapPair {
 public:
  MapPair(const Octree& target, const Octree& source, const Pose& guess, Motion motion);

  bool has_enough_points() const;
  const std::vector<Vector3>& target_cells() const { return target_cells_; }
  const Points& distinctive_points_of_source() const { return telling_; }

  std::vector<Pose> peaks(const Pose& guess, const SearchWindow& window) const;
  MapMatch refined(const Pose& start, size_t points) const;
  MapMatch judged(const Alignment& alignment) const;

 private:
  const Octree& target_;
  const Octree& source_;
  Vector3 origin_;
  Motion motion_;
  std::vector<Vector3> target_cells_;
  Points all_;
  Points telling_;
  Points of_target_;
};

/// The best of some rough matches, refined and judged, and then any rivals, as `match_maps` gives
/// them. There must be at least one.
std::vector<MapMatch> best_of(std::vector<MapMatch> found, const MapPair& pair, double resolution,
                              bool seeks_all_places = false);

}  // namespace cenote
