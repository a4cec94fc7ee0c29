#include "cenote/octree/internal/surface_tree.hpp"

#include <cstring>
#include "cenote/octree/internal/brick.hpp"

namespace cenote {
namespace {

NodePool& pool_for(Handle leaf) { return patch_pool(leaf_kind_of(leaf)); }
Handle allocate_patch(int cells) {
  uint32_t size_class = 0;
  while (kPatchCapacities[size_class] < cells) ++size_class;
  return size_class << NodePool::kIndexBits | patch_pool(size_class).allocate();
}

// Replaces the patch in `slot` by an unshared copy with room for `cells`.
void reallocate(Handle& slot, int cells) {
  const Handle own = allocate_patch(cells);
  if (slot == kNothing) {
    *patch_memory(own) = 0;
  } else {
    const uint64_t* old = patch_memory(slot);
    std::memcpy(patch_memory(own), old, sizeof(uint64_t) + std::popcount(*old) * sizeof(Moments));
    PatchLeaves::release(slot);
  }
  slot = own;
}

}  // namespace

Moments Moments::of(float hits, const Point& mean, const Eigen::Matrix3f& covariance,
                    const Point& to_sensor) {
  const Eigen::Matrix3f second = covariance * hits;
  const Moments centred{{hits, 0, 0, 0, second(0, 0), second(0, 1), second(0, 2), second(1, 1),
                         second(1, 2), second(2, 2), hits * to_sensor.x(), hits * to_sensor.y(),
                         hits * to_sensor.z()}};
  return centred.shifted(mean);
}

Eigen::Matrix3f Moments::covariance() const {
  Eigen::Matrix3f second;
  second << sums[xx], sums[xy], sums[xz], sums[xy], sums[yy], sums[yz], sums[xz], sums[yz],
      sums[zz];
  const Point centre = mean();
  return second / sums[n] - centre * centre.transpose();
}

void PatchLeaves::share(Handle leaf) { pool_for(leaf).add_owner(pool_index_of(leaf)); }

void PatchLeaves::release(Handle leaf) {
  if (pool_for(leaf).remove_owner(pool_index_of(leaf))) pool_for(leaf).recycle(pool_index_of(leaf));
}

size_t PatchLeaves::bytes_of(Handle leaf) { return pool_for(leaf).bytes_per_node(); }

size_t PatchLeaves::live_count() {
  size_t live = 0;
  for (uint32_t i = 0; i < kPatchCapacities.size(); ++i) live += patch_pool(i).live_nodes();
  return live;
}

PatchPools new_patch_pools() {
  PatchPools pools{};
  for (size_t i = 0; i < pools.size(); ++i)
    pools[i] = new NodePool(sizeof(uint64_t) + kPatchCapacities[i] * sizeof(Moments));
  return pools;
}

void add_patch(Handle& slot, const PatchView& added, const Point& offset) {
  const Handle old = slot;
  const PatchView before = old == kNothing ? PatchView{0, nullptr} : patch_of(old);
  const uint64_t cells = before.cells | added.cells;
  if (cells != before.cells || pool_for(old).is_shared(pool_index_of(old))) {
    slot = allocate_patch(std::popcount(cells));
    *patch_memory(slot) = cells;
    auto* next = reinterpret_cast<Moments*>(patch_memory(slot) + 1);
    const Moments* kept = before.moments;
    static const Moments none;
    for_each_bit(cells, [&](int cell) {
      const uint64_t is_kept = before.cells >> cell & 1;
      *next++ = *(is_kept != 0 ? kept : &none);
      kept += is_kept;
    });
    if (old != kNothing) PatchLeaves::release(old);
  }
  auto* sums = reinterpret_cast<Moments*>(patch_memory(slot) + 1);
  const Moments* next = added.moments;
  for_each_bit(added.cells, [&](int cell) {
    sums[std::popcount(cells & ((uint64_t{1} << cell) - 1))] += next++->shifted(offset);
  });
}

Handle new_patch(const PatchView& patch) {
  const int count = std::popcount(patch.cells);
  Handle leaf = kNothing;
  reallocate(leaf, count);
  *patch_memory(leaf) = patch.cells;
  std::copy_n(patch.moments, count, reinterpret_cast<Moments*>(patch_memory(leaf) + 1));
  return leaf;
}

void SurfaceWriter::add(const Block& block, const Point& position, const Moments& moments) {
  Recent& recent = recent_[(block.x() & 3) | (block.y() & 3) << 2 | (block.z() & 3) << 4];
  if (recent.slot == nullptr || recent.block != block) {
    recent = {block, &tree_.slot(block)};
    Handle& found = *recent.slot;
    if (found == kNothing) {
      reallocate(found, 1);
    } else if (pool_for(found).is_shared(pool_index_of(found))) {
      reallocate(found, std::popcount(*patch_memory(found)));
    }
  }

  const auto cell_along = [&](int axis) {
    return std::clamp(static_cast<int>(position[axis] / kCellVoxels + kBlockCells / 2.0F), 0, 3);
  };
  const uint64_t bit = uint64_t{1} << (cell_along(0) | cell_along(1) << 2 | cell_along(2) << 4);
  Handle& slot = *recent.slot;
  uint64_t* memory = patch_memory(slot);
  const int rank = std::popcount(*memory & (bit - 1));
  if ((*memory & bit) != 0) {
    reinterpret_cast<Moments*>(memory + 1)[rank] += moments;
    return;
  }
  const int count = std::popcount(*memory);
  if (count == kPatchCapacities[leaf_kind_of(slot)]) {
    reallocate(slot, count + 1);
    memory = patch_memory(slot);
  }
  auto* cells = reinterpret_cast<Moments*>(memory + 1);
  std::copy_backward(cells + rank, cells + count, cells + count + 1);
  cells[rank] = moments;
  *memory |= bit;
}

}  // namespace cenote
