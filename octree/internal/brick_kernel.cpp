#include "cenote/octree/internal/brick_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cenote/octree/internal/brick_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cenote::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Bytes = hn::CappedTag<int8_t, 64>;
using ByteVector = hn::Vec<Bytes>;

HWY_INLINE hn::Mask<Bytes> load_mask(const BrickMask& mask, size_t first) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(mask.data()) + first / 8;
#if HWY_TARGET == HWY_SCALAR
  const uint8_t bit = *bytes >> first % 8;
  return hn::LoadMaskBits(Bytes(), &bit);
#else
  return hn::LoadMaskBits(Bytes(), bytes);
#endif
}

HWY_INLINE void store_mask(hn::Mask<Bytes> lanes, BrickMask& mask, size_t first) {
  auto* bytes = reinterpret_cast<uint8_t*>(mask.data()) + first / 8;
#if HWY_TARGET == HWY_SCALAR
  *bytes = (first % 8 == 0 ? 0 : *bytes) | hn::CountTrue(Bytes(), lanes) << first % 8;
#else
  hn::StoreMaskBits(Bytes(), lanes, bytes);
#endif
}

HWY_INLINE ByteVector add_evidence(ByteVector before, ByteVector added, EvidenceLimits limits) {
  const Bytes d;
  const auto sum = hn::Clamp(hn::SaturatedAdd(before, added), hn::Set(d, limits.lowest),
                             hn::Set(d, limits.highest));
  const auto cancelled = hn::AndNot(hn::Eq(added, hn::Zero(d)), hn::Eq(sum, hn::Zero(d)));
  return hn::IfThenElse(cancelled, hn::Set(d, 1), sum);
}

// Stores the vector that starts at voxel `first`, and returns the bits in which it differs from
// the brick's first value.
HWY_INLINE ByteVector store_values(ByteVector values, size_t first, Brick& result) {
  const Bytes d;
  hn::Store(values, d, &result.values[first]);
  store_mask(hn::Gt(values, hn::Zero(d)), result.occupied, first);
  store_mask(hn::Not(hn::Eq(values, hn::Zero(d))), result.known, first);
  return hn::Xor(values, hn::Set(d, result.values[0]));
}

bool store_lanes(const BrickValues& values, Brick& result) {
  const Bytes d;
  auto differences = hn::Zero(d);
  for (size_t i = 0; i < kBrickVoxels; i += hn::Lanes(d)) {
    differences = hn::Or(differences, store_values(hn::LoadU(d, &values[i]), i, result));
  }
  return hn::AllTrue(d, hn::Eq(differences, hn::Zero(d)));
}

void expand_lanes(const BrickSigns& signs, TwoLevels levels, BrickValues& values) {
  const Bytes d;
  for (size_t i = 0; i < kBrickVoxels; i += hn::Lanes(d)) {
    const auto free = hn::IfThenElseZero(load_mask(signs.known, i), hn::Set(d, levels.free));
    hn::StoreU(hn::IfThenElse(load_mask(signs.occupied, i), hn::Set(d, levels.occupied), free), d,
               &values[i]);
  }
}

bool has_only_in_lanes(const BrickValues& values, TwoLevels levels) {
  const Bytes d;
  for (size_t i = 0; i < kBrickVoxels; i += hn::Lanes(d)) {
    const auto some = hn::LoadU(d, &values[i]);
    const auto fits =
        hn::Or(hn::Eq(some, hn::Set(d, levels.occupied)), hn::Eq(some, hn::Set(d, levels.free)));
    if (!hn::AllTrue(d, hn::Or(fits, hn::Eq(some, hn::Zero(d))))) return false;
  }
  return true;
}

bool sum_lanes(const BrickValues& before, const BrickValues& added, EvidenceLimits limits,
               Brick& result) {
  const Bytes d;
  auto differences = hn::Zero(d);
  for (size_t i = 0; i < kBrickVoxels; i += hn::Lanes(d)) {
    const auto sum = add_evidence(hn::LoadU(d, &before[i]), hn::LoadU(d, &added[i]), limits);
    differences = hn::Or(differences, store_values(sum, i, result));
  }
  return hn::AllTrue(d, hn::Eq(differences, hn::Zero(d)));
}

bool update_lanes(const BrickValues& before, const BrickUpdate& update, EvidenceLimits limits,
                  Brick& result) {
  const Bytes d;
  auto differences = hn::Zero(d);
  for (size_t i = 0; i < kBrickVoxels; i += hn::Lanes(d)) {
    const auto old = hn::LoadU(d, &before[i]);
    const auto cleared = hn::Or(load_mask(update.missed, i),
                                hn::AndNot(hn::Gt(old, hn::Zero(d)), load_mask(update.grazed, i)));
    const auto added = hn::IfThenElse(load_mask(update.hit, i), hn::Set(d, kHitEvidence),
                                      hn::IfThenElseZero(cleared, hn::Set(d, kMissEvidence)));
    differences = hn::Or(differences, store_values(add_evidence(old, added, limits), i, result));
  }
  return hn::AllTrue(d, hn::Eq(differences, hn::Zero(d)));
}

}  // namespace cenote::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cenote {

HWY_EXPORT(store_lanes);
HWY_EXPORT(expand_lanes);
HWY_EXPORT(has_only_in_lanes);
HWY_EXPORT(sum_lanes);
HWY_EXPORT(update_lanes);

bool store_brick(const BrickValues& values, Brick& result) {
  return HWY_DYNAMIC_DISPATCH(store_lanes)(values, result);
}

void expand_signs(const BrickSigns& signs, TwoLevels levels, BrickValues& values) {
  HWY_DYNAMIC_DISPATCH(expand_lanes)(signs, levels, values);
}

bool has_only(const BrickValues& values, TwoLevels levels) {
  return HWY_DYNAMIC_DISPATCH(has_only_in_lanes)(values, levels);
}

bool sum_bricks(const BrickValues& before, const BrickValues& added, EvidenceLimits limits,
                Brick& result) {
  return HWY_DYNAMIC_DISPATCH(sum_lanes)(before, added, limits, result);
}

bool update_brick(const BrickValues& before, const BrickUpdate& update, EvidenceLimits limits,
                  Brick& result) {
  return HWY_DYNAMIC_DISPATCH(update_lanes)(before, update, limits, result);
}

}  // namespace cenote
#endif
