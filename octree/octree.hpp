#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>

#include "cenote/core/frame.hpp"
#include "cenote/octree/ray_end.hpp"

namespace cenote {

/// Voxel (i, j, k) spans [i, i + 1) x [j, j + 1) x [k, k + 1) times the resolution.
using Voxel = Eigen::Vector3i;

/// Log-odds of occupancy, in twentieths. Zero is unknown, above it occupied, below it free.
using Evidence = int8_t;
constexpr Evidence kSurelyFree = -40;     ///< p = 0.12, the lower clamp
constexpr Evidence kSurelyOccupied = 70;  ///< p = 0.97, the upper clamp

double probability_of(Evidence evidence);
/// The nearest evidence within the clamps; never zero.
Evidence evidence_of(double probability);

/// How a query treats space that was never observed.
enum class Unknown { blocks, passes };

/// A plane fitted to the hits around a point.
struct Plane {
  Vector3 point = Vector3::Zero();
  Vector3 normal = Vector3::UnitZ();
  double variance = 0;         ///< m², of the hits along the normal
  double normal_variance = 0;  ///< rad², of the normal's direction
};

enum class Compaction {
  lossless,     ///< folds equal children into their parent
  thresholded,  ///< first rounds every known voxel to surely free or surely occupied
  fuzzy,        ///< also lets seven equal children overrule the eighth, unless it is an obstacle
};

struct MapStatistics {
  uint64_t occupied_voxels = 0;
  uint64_t free_voxels = 0;
  double entropy_bits = 0;  ///< summed over observed voxels at full resolution

  uint64_t observed_voxels() const { return occupied_voxels + free_voxels; }
  /// Bits known about the average observed voxel, from 0 to 1.
  double mean_information() const;
};

struct OctreeStorage;

/// An unbounded occupancy map with value semantics. A copy takes constant time and shares all its
/// nodes until one side writes. Different copies may be used from different threads at once.
class Octree {
 public:
  /// Throws `InputError` unless the voxel side is from 0.005 m to 100 m.
  explicit Octree(double resolution);
  Octree(const Octree& other);
  Octree(Octree&& other) noexcept;
  Octree& operator=(const Octree& other);
  Octree& operator=(Octree&& other) noexcept;
  ~Octree();

  double resolution() const { return resolution_; }
  /// Throws `InputError` for a point that is not finite or lies beyond a billion voxels.
  Voxel voxel_at(const Vector3& point) const;
  Vector3 centre_of(const Voxel& voxel) const;

  /// Adds occupied evidence at each hit and free evidence along each beam, at most once a voxel.
  /// A beam that is longer than `max_range` (m) only clears up to there. A sonar's beams are cones.
  void insert(const Scan& scan, const Pose& map_from_sensor,
              double max_range = std::numeric_limits<double>::infinity());
  /// Adds hits to the sub-voxel surface data, which is all that scan matching needs.
  void insert_surface(std::span<const Point> hits, const Pose& map_from_sensor);
  /// Overwrites the evidence of a cube that is `size` voxels wide.
  void fill(const Voxel& corner, int size, Evidence evidence);
  /// Adds the evidence and surfaces of another map of the same resolution; no obstacle is lost to
  /// resampling. With a `window`, in this map's frame, only the blocks that touch it are written.
  void merge(const Octree& other, const Pose& this_from_other,
             const std::optional<Box>& window = std::nullopt);
  void compact(Compaction compaction);

  Evidence evidence(const Voxel& voxel) const;
  /// Follows each unit direction from `origin` to the first voxel that blocks it.
  std::vector<RayEnd> cast(const Vector3& origin, std::span<const Point> directions,
                           double max_range, Unknown unknown) const;
  /// Distance (m) to the nearest centre of a blocking voxel, or `limit` if that is less.
  double clearance(const Vector3& point, double limit, Unknown unknown) const;
  /// Whether no blocking voxel has its centre inside the sphere.
  bool is_clear(const Vector3& centre, double radius, Unknown unknown) const;
  /// Whether a sphere swept along a straight line is clear.
  bool is_clear(const Vector3& from, const Vector3& to, double radius, Unknown unknown) const;
  /// The surface's plane near a point; nothing where the surface data within a few voxels is sparse
  /// or not flat.
  std::optional<Plane> plane_near(const Vector3& point) const;

  /// Visits all known space as cubes of equal evidence, `size` voxels wide.
  void for_each_cube(
      const std::function<void(const Voxel& corner, int size, Evidence evidence)>& visit) const;
  /// A box (m) around all known voxels, with up to seven voxels of slack on each side.
  Box bounds() const;
  MapStatistics statistics() const;
  /// Bytes of all the nodes that this map uses, whether or not it shares them.
  size_t memory_bytes() const;

 private:
  friend struct OctreeStorage;

  double resolution_;
  std::unique_ptr<OctreeStorage> storage_;
};

}  // namespace cenote
