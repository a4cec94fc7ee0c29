#pragma once

#include "cenote/octree/internal/tree.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// Surface data is kept for cells two voxels wide, so a block has 4x4x4 of them.
constexpr int kCellVoxels = 2;
constexpr int kBlockCells = 4;

/// Sums over hits of 1, p and p p', in voxels from the centre of their block. Sums of neighbouring
/// cells add up, so a plane can be fitted to a window of any size around a query.
/// The summed direction to the sensor tells the two sides of a wall apart.
struct Moments {
  enum Index { n, x, y, z, xx, xy, xz, yy, yz, zz, to_sensor_x, to_sensor_y, to_sensor_z, count };
  std::array<float, count> sums{};

  static Moments of(const Point& p, const Point& to_sensor) {
    return {{1, p.x(), p.y(), p.z(), p.x() * p.x(), p.x() * p.y(), p.x() * p.z(), p.y() * p.y(),
             p.y() * p.z(), p.z() * p.z(), to_sensor.x(), to_sensor.y(), to_sensor.z()}};
  }
  static Moments of(float hits, const Point& mean, const Eigen::Matrix3f& covariance,
                    const Point& to_sensor);

  Moments& operator+=(const Moments& other) {
    for (int i = 0; i < count; ++i) sums[i] += other.sums[i];
    return *this;
  }
  /// The sums of the same hits moved by `offset`.
  Moments shifted(const Point& offset) const {
    const Point before(sums[x], sums[y], sums[z]);
    const Point after = before + sums[n] * offset;
    const auto second = [&](Index index, int row, int column) {
      return sums[index] + offset[row] * after[column] + offset[column] * before[row];
    };
    return {{sums[n], after.x(), after.y(), after.z(), second(xx, 0, 0), second(xy, 0, 1),
             second(xz, 0, 2), second(yy, 1, 1), second(yz, 1, 2), second(zz, 2, 2),
             sums[to_sensor_x], sums[to_sensor_y], sums[to_sensor_z]}};
  }

  float hits() const { return sums[n]; }
  Point mean() const { return Point(sums[x], sums[y], sums[z]) / sums[n]; }
  Point to_sensor() const { return Point(&sums[to_sensor_x]) / sums[n]; }
  Eigen::Matrix3f covariance() const;
};

/// A leaf of the surface tree: the moments of the cells that have hits, in the order of their bits.
struct PatchView {
  uint64_t cells;  ///< bit 16z + 4y + x
  const Moments* moments;

  const Moments& at(int cell) const {
    return moments[std::popcount(cells & ((uint64_t{1} << cell) - 1))];
  }
};

struct PatchLeaves {
  static void share(Handle leaf);
  static void release(Handle leaf);
  static size_t bytes_of(Handle leaf);
  static size_t live_count();
};

using SurfaceTree = Tree<PatchLeaves>;

/// A patch is its mask followed by its moments. The bits above a handle's index choose its pool.
constexpr std::array<int, 8> kPatchCapacities{2, 4, 8, 12, 18, 26, 40, 64};
using PatchPools = std::array<NodePool*, kPatchCapacities.size()>;
PatchPools new_patch_pools();

inline NodePool& patch_pool(uint32_t size_class) {
  static const PatchPools pools = new_patch_pools();
  return *pools[size_class];
}

inline uint64_t* patch_memory(Handle leaf) {
  return static_cast<uint64_t*>(patch_pool(leaf_kind_of(leaf)).node(pool_index_of(leaf)));
}

inline PatchView patch_of(Handle leaf) {
  const uint64_t* memory = patch_memory(leaf);
  return {*memory, reinterpret_cast<const Moments*>(memory + 1)};
}

/// Adds the hits of `added`, moved by `offset` (voxels), to the same cells of the leaf in `slot`.
void add_patch(Handle& slot, const PatchView& added, const Point& offset);
/// A leaf with one owner.
Handle new_patch(const PatchView& patch);

/// Adds hits to a surface tree. Fastest when consecutive hits are close together.
class SurfaceWriter {
 public:
  explicit SurfaceWriter(SurfaceTree& tree) : tree_(tree) {}
  /// `moments` are from the centre of `block`, and go to the cell that holds `position`, which is
  /// in voxels from that centre too.
  void add(const Block& block, const Point& position, const Moments& moments);

 private:
  struct Recent {
    Block block = Block::Zero();
    Handle* slot = nullptr;
  };

  SurfaceTree& tree_;
  std::array<Recent, 64> recent_;
};

/// Calls `visit(block, moments)` for every cell that has hits.
template <typename Visit>
void for_each_cell(const SurfaceTree& tree, Visit&& visit) {
  tree.for_each_leaf([&](Handle leaf, const Block& block, int) {
    const PatchView patch = patch_of(leaf);
    for (int i = 0; i < std::popcount(patch.cells); ++i) visit(block, patch.moments[i]);
  });
}

/// The centre of a block, in voxels.
inline Vector3 centre_of_block(const Block& block) {
  return (block.cast<double>().array() + 0.5) * (kBlockCells * kCellVoxels);
}

}  // namespace cenote
