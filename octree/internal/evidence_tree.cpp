#include "cenote/octree/internal/evidence_tree.hpp"

#include "cenote/octree/internal/brick_kernel.hpp"

namespace cenote {
namespace {

// `compute(before, brick)` fills a brick from the old values and says whether it is uniform. It
// may be given the same memory for both.
template <typename Compute>
void write_brick(Handle& slot, Compute&& compute) {
  NodePool& pool = pool_of<Brick>();
  const Handle old = slot;
  const Handle own = is_uniform(old) || pool.is_shared(old) ? pool.allocate() : old;
  Brick& brick = *static_cast<Brick*>(pool.node(own));
  if (is_uniform(old)) brick.values.fill(uniform_value(old));
  const bool all_equal = compute(is_uniform(old) ? brick.values : brick_of(old).values, brick);
  slot = all_equal ? uniform(brick.values[0]) : own;
  if (all_equal) pool.recycle(own);
  if (old != own && !is_uniform(old)) BrickLeaves::release(old);
}

constexpr EvidenceLimits kLimits{kSurelyFree, kSurelyOccupied};

}  // namespace

BrickValues values_of(Handle leaf) {
  if (!is_uniform(leaf)) return brick_of(leaf).values;
  BrickValues values;
  values.fill(uniform_value(leaf));
  return values;
}

void set_values(Handle& slot, const BrickValues& values) {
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
  write_brick(slot, [&](const BrickValues& before, Brick& brick) {
    return update_brick(before, update, kLimits, brick);
  });
}

}  // namespace cenote
