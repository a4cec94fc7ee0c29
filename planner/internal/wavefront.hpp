#pragma once

#include <queue>
#include <unordered_map>

#include "cenote/planner/internal/safe_voxels.hpp"

namespace cenote {

struct VoxelHash {
  size_t operator()(const Voxel& voxel) const {
    return (static_cast<size_t>(voxel.x()) * 73856093) ^
           (static_cast<size_t>(voxel.y()) * 19349669) ^
           (static_cast<size_t>(voxel.z()) * 83492791);
  }
};

/// Visits everywhere the vehicle can get to, nearest first. A place is a connected part of one
/// block's safe voxels, so the search is hundreds of times smaller than the voxel grid and yet,
/// unlike sampling, misses no opening that the vehicle fits.
class Wavefront {
 public:
  struct Place {
    size_t id;
    Vector3 position;
    double distance;  ///< m, along the places between
  };

  Wavefront(const FreeSpace& space, const Vector3& start);

  /// The next nearest place; nothing once all have been visited, or if the start is walled in.
  std::optional<Place> next();
  /// Whether the search has got to the voxel that holds `point`.
  bool has_reached(const Vector3& point) const;
  /// From the start to a place that `next` has given.
  Path path_to(size_t id) const;

 private:
  struct Part {
    Block block;
    BrickMask voxels;
    Voxel middle;
    double distance = std::numeric_limits<double>::infinity();
    size_t previous = 0;
  };
  using Range = std::pair<size_t, size_t>;
  using Queued = std::pair<double, size_t>;

  Range parts_in(const Block& block);
  void enter();
  void expand(size_t id);
  void append_walk(Path& path, const Voxel& from, const Part& one, const Part& other) const;

  const FreeSpace& space_;
  SafeVoxels safe_;
  Vector3 start_;
  Voxel entry_ = Voxel::Zero();
  std::vector<Part> parts_;
  std::unordered_map<Block, Range, VoxelHash> blocks_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
};

}  // namespace cenote
