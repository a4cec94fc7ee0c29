#pragma once

#include <queue>

#include "cenote/planner/internal/space/safe_regions.hpp"

namespace cenote {

/// Visits the regions that a sphere can get to, nearest first.
class Wavefront {
 public:
  /// With a `goal` the search leans towards it, and cramped regions count as farther than they are.
  Wavefront(SafeRegions& regions, const Vector3& start,
            const std::optional<Vector3>& goal = std::nullopt);

  /// The next region; nothing once all have been visited, or if the start is walled in.
  std::optional<size_t> next();
  /// In metres along the regions between; infinite if the search has not come near.
  double distance_to(size_t region) const;
  /// The path from the start to a voxel of a region that `next` has given.
  Path path_to(size_t region, const Voxel& end) const;

 private:
  struct Label {
    double distance = std::numeric_limits<double>::infinity();
    size_t previous = 0;
    bool is_visited = false;
  };
  using Queued = std::pair<double, size_t>;

  void offer(size_t region, double distance, size_t previous);
  void expand(size_t id);
  void append_walk(Path& path, const Voxel& from, const SafeRegion& one, const Voxel& to,
                   const SafeRegion& other) const;

  SafeRegions& regions_;
  Vector3 start_;
  std::optional<Vector3> goal_;
  Voxel entry_ = Voxel::Zero();
  std::vector<Label> labels_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
};

/// A safe path to `goal` or right beside it, unless that takes a search of over `most_regions`.
std::optional<Path> path_between(SafeRegions& regions, const Vector3& start, const Vector3& goal,
                                 size_t most_regions);

}  // namespace cenote
