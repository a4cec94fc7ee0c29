#pragma once

#include <cmath>

#include "cenote/octree/internal/tree.hpp"
#include "cenote/octree/octree.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {

/// The plainest possible evidence grid, which the octree must match voxel for voxel. Voxels are 1
/// m.
class DenseGrid {
 public:
  static constexpr int kReach = 20;

  static Eigen::AlignedBox3i extent() {
    return {Voxel::Constant(-kReach), Voxel::Constant(kReach - 1)};
  }

  static DenseGrid of(const Octree& map) {
    DenseGrid grid;
    map.for_each_cube(
        [&](const Voxel& corner, int size, Evidence value) { grid.fill(corner, size, value); });
    return grid;
  }

  bool operator==(const DenseGrid& other) const = default;

  Evidence at(const Voxel& voxel) const {
    return extent().contains(voxel) ? values_[index_of(voxel.x(), voxel.y(), voxel.z())]
                                    : Evidence{0};
  }

  void fill(const Voxel& corner, int size, Evidence value) {
    for (int z = corner.z(); z < corner.z() + size; ++z) {
      for (int y = corner.y(); y < corner.y() + size; ++y) {
        std::fill_n(&values_.at(index_of(corner.x(), y, z)), size, value);
      }
    }
  }

  /// One beam from the centre of a voxel along an axis, so that its voxels are beyond dispute.
  void add_beam(Voxel voxel, const Voxel& step, int length, bool hits) {
    for (int i = 0; i < length; ++i, voxel += step)
      add(index_of(voxel.x(), voxel.y(), voxel.z()), -8);
    if (hits) add(index_of(voxel.x(), voxel.y(), voxel.z()), 17);
  }

  void add(const DenseGrid& other) {
    for (size_t i = 0; i < values_.size(); ++i) add(i, other.values_[i]);
  }

  void threshold() {
    for (Evidence& value : values_) {
      if (value != 0) value = value > 0 ? kSurelyOccupied : kSurelyFree;
    }
  }

  const std::vector<Evidence>& values() const { return values_; }

 private:
  static constexpr size_t kSide = 2 * size_t{kReach};

  static size_t index_of(int x, int y, int z) {
    return ((z + kReach) * kSide + (y + kReach)) * kSide + (x + kReach);
  }

  void add(size_t index, int evidence) {
    if (evidence == 0) return;
    const int sum = std::clamp<int>(values_[index] + evidence, kSurelyFree, kSurelyOccupied);
    values_[index] = static_cast<Evidence>(sum == 0 ? 1 : sum);
  }

  std::vector<Evidence> values_ = std::vector<Evidence>(kSide * kSide * kSide);
};

inline Voxel random_voxel(Random& random, int reach) {
  return random_point(random, reach).array().floor().cast<int>();
}

/// Free space with cubes of every kind in it, inside the dense grid's extent.
inline Octree random_map(Random& random) {
  Octree map(1);
  map.fill(Voxel::Constant(-16), 32, -8);
  for (int cube = 0; cube < 40; ++cube) {
    const std::array<Evidence, 4> kinds{17, kSurelyOccupied, 0, kSurelyFree};
    const Voxel corner = random_voxel(random, 16);
    const int size = 1 + static_cast<int>(random.index(4));
    map.fill(corner, size, kinds[random.index(kinds.size())]);
  }
  return map;
}

}  // namespace cenote
