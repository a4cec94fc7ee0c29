#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

Evidence rounded(Evidence value) {
  if (value == 0) return 0;
  return value > 0 ? kSurelyOccupied : kSurelyFree;
}

// The value that eight siblings fold into, if any. An obstacle is never overruled.
std::optional<Evidence> consensus(const std::array<Evidence, 8>& values) {
  const Evidence common = values[0] == values[1] ? values[0] : values[2];
  int dissenters = 0;
  for (const Evidence value : values) {
    if (value == common) continue;
    if (value > 0 || ++dissenters > 1) return std::nullopt;
  }
  return common;
}

// Folds the cube of `size` voxels at `corner` from the bottom up; returns its value if it has one.
std::optional<Evidence> fold_fuzzily(BrickValues& values, const Voxel& corner, int size) {
  if (size == 1) return values[index_in_brick(corner)];
  std::array<Evidence, 8> parts{};
  size_t folded = 0;
  for_each_in({Voxel::Zero(), Voxel::Ones()}, [&](const Voxel& half) {
    const auto part = fold_fuzzily(values, corner + half * (size / 2), size / 2);
    if (part) parts[folded++] = *part;
  });
  const auto value = folded == parts.size() ? consensus(parts) : std::nullopt;
  if (value) {
    for_each_in({corner, corner + Voxel::Constant(size - 1)},
                [&](const Voxel& voxel) { values[index_in_brick(voxel)] = *value; });
  }
  return value;
}

}  // namespace

void Octree::compact(Compaction compaction) {
  const auto rewrite_leaf = [&](Handle& leaf) {
    if (compaction == Compaction::lossless) return;  // Every write already folds its brick.
    if (is_uniform(leaf)) {
      leaf = uniform(rounded(uniform_value(leaf)));
      return;
    }
    BrickValues values = values_of(leaf);
    for (Evidence& value : values) value = rounded(value);
    if (compaction == Compaction::fuzzy) fold_fuzzily(values, Voxel::Zero(), kBrickSide);
    set_values(leaf, values);
  };
  // Above a brick only equal children fold: a dissenter there is too large to ignore.
  const auto fold = [](const Children& children) -> std::optional<Handle> {
    const bool equal = is_uniform(children[0]) && std::ranges::count(children, children[0]) == 8;
    return equal ? std::optional(children[0]) : std::nullopt;
  };
  storage_->evidence.rewrite(rewrite_leaf, fold);
}

}  // namespace cenote
