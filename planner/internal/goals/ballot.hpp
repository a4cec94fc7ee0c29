#pragma once

#include "cenote/planner/internal/local/risk_map.hpp"
#include "cenote/planner/internal/vehicles/navigator.hpp"
#include "cenote/segslam/map_sample.hpp"

namespace cenote {

/// Some paths, and samples of the map around them that they can be tried in.
class Ballot {
 public:
  /// `samples` may be empty, and all of the `count` are then the navigator's map. That map is taken
  /// to be right along the start of a path that `is_in_sight`. `radius` (m) is the window's.
  /// That map also holds in the `changed` boxes, of which the samples may be out of date.
  Ballot(const Navigator& navigator, std::span<const MapSample> samples, size_t count,
         std::span<const Path> paths, double radius,
         std::function<bool(const Vector3&)> is_in_sight, std::span<const Box> changed = {});

  size_t count() const { return count_; }
  /// Whether the samples differ from the navigator's map at all.
  bool is_contested() const { return !maps_.empty(); }
  const std::vector<Octree>& maps() const { return maps_; }

  /// For each sample, whether the vehicle gets through.
  std::vector<bool> outcomes(const Path& path) const;
  int votes_for(const Path& path) const;
  bool is_safe(const Path& path) const;
  /// The longest start of the path that is safe.
  Path safe_head(const Path& path) const;
  RiskMap risks() const;

 private:
  Path out_of_sight(const Path& path) const;

  const Navigator& navigator_;
  size_t count_;
  std::function<bool(const Vector3&)> is_in_sight_;
  std::vector<Block> window_;
  std::vector<Octree> maps_;
};

}  // namespace cenote
