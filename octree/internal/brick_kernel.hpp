#pragma once

#include "cenote/octree/internal/brick.hpp"

namespace cenote {

struct EvidenceLimits {
  int8_t lowest;
  int8_t highest;
};

// Each fills the values and masks of `result`, which may hold `before`, and returns whether all
// its values are equal. Evidence that cancels to zero becomes 1, since zero means never observed.
bool store_brick(const BrickValues& values, Brick& result);
bool sum_bricks(const BrickValues& before, const BrickValues& added, EvidenceLimits limits,
                Brick& result);
bool update_brick(const BrickValues& before, const BrickUpdate& update, EvidenceLimits limits,
                  Brick& result);

void expand_signs(const BrickSigns& signs, TwoLevels levels, BrickValues& values);
/// Whether every known voxel has one of the two values.
bool has_only(const BrickValues& values, TwoLevels levels);

}  // namespace cenote
