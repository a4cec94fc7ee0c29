#include "cenote/planner/internal/space/safe_voxels.hpp"

#include "cenote/core/error.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

constexpr int kLargestReach = 24;  // Seven blocks in a row still fit one word.
constexpr uint64_t kFirstColumn = 0x0101010101010101;
constexpr uint64_t kLastColumn = kFirstColumn << 7;

template <typename Visit>
void for_each_voxel(const BrickMask& mask, Visit&& visit) {
  for (int z = 0; z < kBrickSide; ++z) {
    for_each_bit(mask[z], [&](int bit) { visit(offset_in_brick(64 * z + bit)); });
  }
}

}  // namespace

SafeVoxels::SafeVoxels(const FreeSpace& space) : space_(space) {
  const double radius = (space.clearance() - FreeSpace::kRounding) / space.map().resolution();
  if (radius > kLargestReach) {
    throw InputError("map.resolution", "too fine: the vehicle is over 24 voxels in radius");
  }
  reach_ = static_cast<int>(radius);
  for (int z = -reach_; z <= reach_; ++z) {
    for (int y = -reach_; y <= reach_; ++y) {
      const double left = radius * radius - y * y - z * z;
      if (left >= 0) ball_.push_back({y, z, static_cast<int>(std::sqrt(left))});
    }
  }
}

BrickMask SafeVoxels::in_block(const Block& block) const {
  EvidenceTree::Finder tree(OctreeStorage::of(space_.map()).evidence);
  BrickMask safe = blocking_mask(tree.find(block), Unknown::blocks);
  for (uint64_t& layer : safe) layer = ~layer;
  clip_to_bounds(safe, block);
  if (is_empty(safe)) return safe;

  // The blocking voxels around the block, as one word for each row along x.
  const int margin = (reach_ + kBrickSide - 1) / kBrickSide;
  const int side = kBrickSide + 2 * reach_;
  const int area = side * side;
  thread_local std::vector<uint64_t> rows;
  rows.assign(static_cast<size_t>(area) * (reach_ + 1), 0);
  for_each_in({Block::Constant(-margin), Block::Constant(margin)}, [&](const Block& offset) {
    const BrickMask blocking = blocking_mask(tree.find(block + offset), Unknown::blocks);
    if (is_empty(blocking)) return;
    const Voxel corner = (offset * kBrickSide).array() + reach_;
    for (int z = std::max(-corner.z(), 0); z < std::min(side - corner.z(), kBrickSide); ++z) {
      if (blocking[z] == 0) continue;
      for (int y = std::max(-corner.y(), 0); y < std::min(side - corner.y(), kBrickSide); ++y) {
        rows[(corner.z() + z) * side + corner.y() + y] |= (blocking[z] >> 8 * y & 0xff)
                                                          << 8 * (offset.x() + margin);
      }
    }
  });
  // Layer n holds the rows widened by n voxels each way.
  for (size_t i = area; i < rows.size(); ++i) {
    rows[i] = rows[i - area] | rows[i - area] << 1 | rows[i - area] >> 1;
  }

  for (int z = 0; z < kBrickSide; ++z) {
    if (safe[z] == 0) continue;
    std::array<uint64_t, kBrickSide> near{};
    for (const Run& run : ball_) {
      const int first = run.half_length * area + (z + reach_ + run.z) * side + reach_ + run.y;
      for (int y = 0; y < kBrickSide; ++y) near[y] |= rows[first + y];
    }
    for (int y = 0; y < kBrickSide; ++y) safe[z] &= ~((near[y] >> 8 * margin & 0xff) << 8 * y);
  }
  return safe;
}

void SafeVoxels::clip_to_bounds(BrickMask& mask, const Block& block) const {
  const Box& bounds = space_.centre_bounds();
  const Vector3 first = space_.map().centre_of(block * kBrickSide);
  for (int i = 0; i < kBrickSide; ++i) {
    const Eigen::Array3d centre = first.array() + i * space_.map().resolution();
    const Eigen::Array<bool, 3, 1> is_outside =
        centre < bounds.min().array() || centre > bounds.max().array();
    const uint64_t lost =
        (is_outside.x() ? kFirstColumn << i : 0) | (is_outside.y() ? uint64_t{0xff} << 8 * i : 0);
    for (uint64_t& layer : mask) layer &= ~lost;
    if (is_outside.z()) mask[i] = 0;
  }
}

BrickMask dilated(const BrickMask& mask) {
  BrickMask result;
  for (int z = 0; z < kBrickSide; ++z) {
    const uint64_t layer = mask[z];
    result[z] = layer | layer << 8 | layer >> 8 | (layer & ~kLastColumn) << 1 |
                (layer & ~kFirstColumn) >> 1 | (z > 0 ? mask[z - 1] : 0) |
                (z < kBrickSide - 1 ? mask[z + 1] : 0);
  }
  return result;
}

std::vector<BrickMask> connected_parts(BrickMask mask) {
  std::vector<BrickMask> parts;
  for (int seed_layer = 0; seed_layer < kBrickSide; ++seed_layer) {
    while (mask[seed_layer] != 0) {
      BrickMask part{};
      part[seed_layer] = mask[seed_layer] & -mask[seed_layer];
      for (BrickMask before{}; before != part;) {
        before = std::exchange(part, dilated(part));
        for (int z = 0; z < kBrickSide; ++z) part[z] &= mask[z];
      }
      for (int z = 0; z < kBrickSide; ++z) mask[z] &= ~part[z];
      parts.push_back(part);
    }
  }
  return parts;
}

bool touches(const BrickMask& mask, const BrickMask& beyond, int axis) {
  if (axis == 2) return (mask.back() & beyond.front()) != 0;
  uint64_t shared = 0;
  for (int z = 0; z < kBrickSide; ++z) {
    shared |= beyond[z] & (axis == 0 ? (mask[z] & kLastColumn) >> 7 : mask[z] >> 56);
  }
  return shared != 0;
}

int count_of(const BrickMask& mask) {
  int count = 0;
  for (const uint64_t layer : mask) count += std::popcount(layer);
  return count;
}

Voxel middle_of(const BrickMask& mask) {
  Voxel sum = Voxel::Zero();
  for (int z = 0; z < kBrickSide; ++z) {
    sum.z() += z * std::popcount(mask[z]);
    for (int i = 1; i < kBrickSide; ++i) {
      sum.x() += i * std::popcount(mask[z] & kFirstColumn << i);
      sum.y() += i * std::popcount(mask[z] & uint64_t{0xff} << 8 * i);
    }
  }
  const int count = count_of(mask);
  Voxel centroid = (2 * sum.array() + count) / (2 * count);
  if (holds(mask, centroid)) return centroid;
  Voxel middle = Voxel::Zero();
  int nearest = std::numeric_limits<int>::max();
  for_each_voxel(mask, [&](const Voxel& voxel) {
    const int distance = (voxel * count - sum).squaredNorm();
    if (distance < nearest) middle = voxel;
    nearest = std::min(nearest, distance);
  });
  return middle;
}

}  // namespace cenote
