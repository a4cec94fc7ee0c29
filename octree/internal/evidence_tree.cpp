#include "cenote/octree/internal/evidence_tree.hpp"

#include "cenote/octree/internal/brick_kernel.hpp"

namespace cenote {
namespace {

constexpr uint32_t kSeenOnce = 1;  // in `kBrickLevels`
constexpr EvidenceLimits kLimits{kSurelyFree, kSurelyOccupied};

void read_values(Handle leaf, BrickValues& values) {
  if (is_uniform(leaf)) {
    values.fill(uniform_value(leaf));
  } else if (is_whole_brick(leaf)) {
    values = whole_brick_of(leaf).values;
  } else {
    expand_signs(signs_of(leaf), kBrickLevels[leaf_kind_of(leaf)], values);
  }
}

// `compute(before, brick)` fills a brick from the old values and says whether it is uniform. It
// may be given the same memory for both.
template <typename Compute>
void write_brick(Handle& slot, Compute&& compute) {
  NodePool& pool = pool_of<Brick>();
  const Handle old = slot;
  const bool was_whole = is_whole_brick(old);
  const Handle own = was_whole && !pool.is_shared(old) ? old : pool.allocate();
  Brick& brick = *static_cast<Brick*>(pool.node(own));
  if (!was_whole) read_values(old, brick.values);
  const bool all_equal = compute(was_whole ? whole_brick_of(old).values : brick.values, brick);
  slot = all_equal ? uniform(brick.values[0]) : own;
  if (all_equal) pool.recycle(own);
  if (old != own && !is_uniform(old)) BrickLeaves::release(old);
}

Handle new_two_level_brick(const BrickSigns& signs, uint32_t levels_index) {
  const auto is_full = [](const BrickMask& mask) {
    return std::ranges::all_of(mask, [](uint64_t word) { return word == ~uint64_t{0}; });
  };
  const TwoLevels& levels = kBrickLevels[levels_index];
  if (is_empty(signs.known)) return kNothing;
  if (is_full(signs.occupied)) return uniform(levels.occupied);
  if (is_full(signs.known) && is_empty(signs.occupied)) return uniform(levels.free);
  NodePool& pool = pool_of<BrickSigns>();
  const uint32_t index = pool.allocate();
  *static_cast<BrickSigns*>(pool.node(index)) = signs;
  return levels_index << NodePool::kIndexBits | index;
}

}  // namespace

BrickValues values_of(Handle leaf) {
  BrickValues values;
  read_values(leaf, values);
  return values;
}

void set_values(Handle& slot, const BrickValues& values) {
  for (uint32_t index = kSeenOnce; index < kBrickLevels.size(); ++index) {
    if (!has_only(values, kBrickLevels[index])) continue;
    Brick brick;
    store_brick(values, brick);
    const Handle old = std::exchange(slot, new_two_level_brick(brick, index));
    if (!is_uniform(old)) BrickLeaves::release(old);
    return;
  }
  write_brick(slot, [&](const BrickValues&, Brick& brick) { return store_brick(values, brick); });
}

void add_values(Handle& slot, const BrickValues& values) {
  write_brick(slot, [&](const BrickValues& before, Brick& brick) {
    return sum_bricks(before, values, kLimits, brick);
  });
}

void apply_update(Handle& slot, const BrickUpdate& update) {
  // Space that is surely free stays so, and most of a well-known map is.
  if (slot == uniform(kSurelyFree) && is_empty(update.hit)) return;
  if (slot == kNothing) {
    BrickSigns signs{update.hit, update.hit};
    for (int z = 0; z < kBrickSide; ++z) signs.known[z] |= update.missed[z] | update.grazed[z];
    slot = new_two_level_brick(signs, kSeenOnce);
    return;
  }
  write_brick(slot, [&](const BrickValues& before, Brick& brick) {
    return update_brick(before, update, kLimits, brick);
  });
}

}  // namespace cenote
