#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace cenote {

constexpr int kBrickSide = 8;
constexpr int kBrickVoxels = 512;

/// One bit a voxel: word z, bit 8y + x.
using BrickMask = std::array<uint64_t, kBrickSide>;
/// Evidence of voxel (x, y, z) at 64z + 8y + x.
using BrickValues = std::array<int8_t, kBrickVoxels>;

/// The signs of a brick's values, which are all that most queries need.
struct alignas(64) BrickSigns {
  BrickMask occupied;
  BrickMask known;
};

/// A leaf of the evidence tree.
struct Brick : BrickSigns {
  BrickValues values;
};

/// The values of a brick whose occupied voxels are all alike, as are its free ones.
struct TwoLevels {
  int8_t occupied;
  int8_t free;
};

/// What one scan says about one brick.
struct alignas(64) BrickUpdate {
  BrickMask missed;
  /// Crossed by a beam that may have been skimming the surface it ended on. Such a beam adds free
  /// evidence only where there is no obstacle, so floors and walls do not erode.
  BrickMask grazed;
  BrickMask hit;
};

constexpr int8_t kHitEvidence = 17;   // p = 0.7
constexpr int8_t kMissEvidence = -8;  // p = 0.4

inline bool is_empty(const BrickMask& mask) {
  uint64_t any = 0;
  for (const uint64_t word : mask) any |= word;
  return any == 0;
}

/// Calls `visit` with the index of each set bit.
template <typename Visit>
void for_each_bit(uint64_t word, Visit&& visit) {
  for (; word != 0; word &= word - 1) visit(std::countr_zero(word));
}

}  // namespace cenote
