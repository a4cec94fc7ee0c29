#include "cenote/octree/internal/cast_kernel.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cenote/octree/internal/cast_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cenote::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kMostLanes = 16;
using Floats = hn::CappedTag<float, kMostLanes>;
using Ints = hn::RebindToSigned<Floats>;
using FloatVector = hn::Vec<Floats>;
using IntVector = hn::Vec<Ints>;

// From this float on, neighbours differ by one in both value and bits. Adding it to a float
// rounds that to an integer, with none of a conversion's checks for overflow.
constexpr float kBias = 0x1.8p23F;
constexpr int32_t kBiasBits = std::bit_cast<int32_t>(kBias);

// One coordinate of a bundle of rays. It is mirrored about the origin's brick wherever the ray
// runs backwards, so that every ray only ever steps up.
struct Axis {
  FloatVector origin, direction, inverse;
  IntVector flip, offset;
  IntVector voxel, last_open;  // plus `kBiasBits`

  // GCC would compile an implicit constructor without NEON's instructions.
  HWY_INLINE Axis() {}  // NOLINT(modernize-use-equals-default)

  HWY_INLINE void start(FloatVector signed_direction, float position, int32_t first_brick) {
    const Floats d;
    const Ints di;
    const auto backwards = hn::Lt(signed_direction, hn::Zero(d));
    origin = hn::IfThenElse(backwards, hn::Set(d, kBrickSide - position), hn::Set(d, position));
    direction = hn::Abs(signed_direction);
    inverse = hn::Div(hn::Set(d, 1), hn::Max(direction, hn::Set(d, 1e-20F)));
    flip = hn::VecFromMask(di, hn::RebindMask(di, backwards));
    voxel = hn::Xor(hn::Set(di, kBiasBits + static_cast<int32_t>(position)),
                    hn::And(flip, hn::Set(di, 7)));
    offset = hn::Add(
        hn::Set(di, -kBrickSide * first_brick),
        hn::IfThenElse(hn::MaskFromVec(flip), hn::Set(di, 8 + kBiasBits), hn::Set(di, -kBiasBits)));
  }

  // The range at which the ray is half a voxel into the table's outer bricks.
  HWY_INLINE FloatVector range_to_edge(int32_t first_brick, int32_t size) const {
    const Ints di;
    const auto edge = hn::IfThenElse(hn::MaskFromVec(flip), hn::Set(di, -first_brick),
                                     hn::Set(di, first_brick + size - 1));
    const auto position = hn::ConvertTo(Floats(), hn::ShiftLeft<3>(edge));
    return hn::Mul(hn::Sub(hn::Add(position, hn::Set(Floats(), 0.5F)), origin), inverse);
  }

  // Only the lowest three bits count.
  HWY_INLINE IntVector in_brick() const { return hn::Xor(voxel, flip); }
  HWY_INLINE IntVector in_table() const { return hn::Add(in_brick(), offset); }

  HWY_INLINE void find_boundary(IntVector skipped) { last_open = hn::Or(voxel, skipped); }

  HWY_INLINE FloatVector range_to_boundary() const {
    const Floats d;
    const auto boundary = hn::Sub(hn::BitCast(d, last_open), hn::Set(d, kBias - 1));
    return hn::Mul(hn::Sub(boundary, origin), inverse);
  }

  // Crossing is decided in integers, so that rounding can neither stall a ray nor turn it back.
  HWY_INLINE void advance(FloatVector range, FloatVector boundary_range) {
    const Floats d;
    const Ints di;
    const auto position = hn::MulAdd(direction, range, hn::Sub(origin, hn::Set(d, 0.5F)));
    const auto reached = hn::BitCast(di, hn::Add(position, hn::Set(d, kBias)));
    const auto crosses = hn::VecFromMask(di, hn::RebindMask(di, hn::Eq(range, boundary_range)));
    voxel = hn::Sub(hn::Clamp(reached, voxel, last_open), crosses);
  }
};

// Plain loads are faster than the gather instructions of many processors.
HWY_NOINLINE void gather(const int32_t* HWY_RESTRICT from, const int32_t* HWY_RESTRICT indices,
                         size_t count, int32_t* HWY_RESTRICT values) {
  for (size_t i = 0; i < count; i += hn::Lanes(Ints())) {
    for (size_t lane = 0; lane < hn::Lanes(Ints()); ++lane)
      values[i + lane] = from[static_cast<uint32_t>(indices[i + lane])];
  }
}

HWY_NOINLINE void load_entries(const int32_t* bricks, CastTable& table, int32_t* entries) {
  for (size_t lane = 0; lane < hn::Lanes(Ints()); ++lane) {
    if (table.entries[bricks[lane]] == CastTable::kNotLoaded) table.load(bricks[lane]);
    entries[lane] = table.entries[bricks[lane]];
  }
}

HWY_INLINE const int32_t* words_of(const CastTable& table) {
  return reinterpret_cast<const int32_t*>(table.masks.data());
}

// One ray a lane.
struct Bundle {
  Axis x, y, z;
  FloatVector range, limit;
  IntVector word, bit;  // of the current voxel, in the table's masks as 32-bit words
  hn::Mask<Ints> moving;

  HWY_INLINE Bundle() {}  // NOLINT(modernize-use-equals-default)

  HWY_INLINE void start(const float* xyz, const std::array<float, 3>& origin, float max_range,
                        const CastTable& table) {
    const Floats d;
    FloatVector dx, dy, dz;  // NOLINT(readability-isolate-declaration)
    hn::LoadInterleaved3(d, xyz, dx, dy, dz);
    const auto squared = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, hn::Mul(dz, dz)));
    const auto valid = hn::And(hn::Gt(squared, hn::Zero(d)), hn::IsFinite(squared));
    x.start(hn::IfThenElseZero(valid, dx), origin[0], table.first_brick[0]);
    y.start(hn::IfThenElseZero(valid, dy), origin[1], table.first_brick[1]);
    z.start(hn::IfThenElseZero(valid, dz), origin[2], table.first_brick[2]);
    range = hn::Zero(d);
    limit = hn::Min(
        hn::Min(x.range_to_edge(table.first_brick[0], table.size[0]),
                y.range_to_edge(table.first_brick[1], table.size[1])),
        hn::Min(z.range_to_edge(table.first_brick[2], table.size[2]), hn::Set(d, max_range)));
    moving = hn::RebindMask(Ints(), valid);
  }

  HWY_INLINE hn::Mask<Ints> is_set(const CastTable& table, int32_t words_further) const {
    return hn::TestBit(hn::GatherIndex(Ints(), words_of(table) + words_further, word), bit);
  }

  HWY_INLINE IntVector brick_in(const std::array<int32_t, 3>& size) const {
    const Ints d;
    return hn::Add(hn::Add(hn::Mul(hn::ShiftRight<3>(z.in_table()), hn::Set(d, size[0] * size[1])),
                           hn::Mul(hn::ShiftRight<3>(y.in_table()), hn::Set(d, size[0]))),
                   hn::ShiftRight<3>(x.in_table()));
  }

  HWY_INLINE void find_word(IntVector entry) {
    const Ints d;
    const auto seven = hn::Set(d, 7);
    const auto vy = y.in_brick();
    const auto first_word = hn::ShiftLeft<5>(hn::ShiftRight<CastTable::kLayerBits>(entry));
    word = hn::OrAnd(hn::Or(first_word, hn::ShiftLeft<1>(hn::And(z.in_brick(), seven))),
                     hn::ShiftRight<2>(vy), hn::Set(d, 1));
    bit = hn::Shl(hn::Set(d, 1),
                  hn::OrAnd(hn::And(x.in_brick(), seven), hn::ShiftLeft<3>(vy), hn::Set(d, 24)));
  }

  // Tests the current voxel, and finds how much around it is known to be open.
  HWY_INLINE void test_voxel(IntVector entry, IntVector slab) {
    const Ints d;
    const auto seven = hn::Set(d, 7);
    const auto vx = x.in_brick();
    const auto vz = z.in_brick();
    moving = hn::AndNot(hn::TestBit(slab, bit), moving);

    // The word is a slab of 8 x 4 voxels. A ray skips open layers, or else that slab or half of it.
    const auto is_open = [&](int layers) {
      const auto group =
          hn::Shl(hn::Set(d, (1 << layers) - 1), hn::And(vz, hn::Set(d, 8 - layers)));
      return hn::VecFromMask(d, hn::Eq(hn::And(entry, group), hn::Zero(d)));
    };
    const auto half = hn::Shl(hn::Set(d, 0x0f0f0f0f), hn::And(vx, hn::Set(d, 4)));
    const auto in_half =
        hn::IfThenElseZero(hn::Eq(hn::And(slab, half), hn::Zero(d)), hn::Set(d, 3));
    const auto skipped_z =
        hn::OrAnd(hn::OrAnd(hn::And(is_open(2), hn::Set(d, 1)), is_open(4), hn::Set(d, 3)),
                  is_open(8), seven);
    const auto skipped_y = hn::OrAnd(in_half, is_open(1), seven);
    const auto skipped_x = hn::IfThenElse(hn::Eq(slab, hn::Zero(d)), seven, in_half);
    x.find_boundary(skipped_x);
    y.find_boundary(skipped_y);
    z.find_boundary(skipped_z);
  }

  HWY_INLINE void advance() {
    const auto rx = x.range_to_boundary();
    const auto ry = y.range_to_boundary();
    const auto rz = z.range_to_boundary();
    const auto next = hn::Min(hn::Min(rx, ry), rz);
    range = hn::IfThenElse(hn::RebindMask(Floats(), moving), next, range);
    moving = hn::And(moving, hn::RebindMask(Ints(), hn::Le(next, limit)));
    // A ray that has ended reaches no boundary.
    const auto reached =
        hn::IfThenElse(hn::RebindMask(Floats(), moving), next, hn::Set(Floats(), -1));
    x.advance(reached, rx);
    y.advance(reached, ry);
    z.advance(reached, rz);
  }

  HWY_INLINE void finish(const CastTable& table, float max_range, float resolution,
                         RayEnd* results) const {
    const Floats d;
    const Ints di;
    constexpr int32_t kWordsInMask = sizeof(BrickMask) / sizeof(int32_t);
    const auto stopped = is_set(table, 0);
    const auto cause = hn::IfThenElseZero(
        stopped, hn::IfThenElse(is_set(table, kWordsInMask),
                                hn::Set(di, static_cast<int32_t>(RayEnd::Cause::occupied)),
                                hn::Set(di, static_cast<int32_t>(RayEnd::Cause::unknown))));
    const auto reached = hn::IfThenElse(hn::RebindMask(d, stopped), range, hn::Set(d, max_range));
    std::array<float, kMostLanes> ranges;
    std::array<int32_t, kMostLanes> causes;
    hn::StoreU(hn::Mul(reached, hn::Set(d, resolution)), d, ranges.data());
    hn::StoreU(cause, di, causes.data());
    for (size_t lane = 0; lane < hn::Lanes(d); ++lane) {
      results[lane] = {ranges[lane], static_cast<RayEnd::Cause>(causes[lane])};
    }
  }
};

// A step is one long chain of dependent loads, so this many bundles take each part of it in turn.
constexpr size_t kBundles = 32;

void run_to_ends(std::span<Bundle> bundles, CastTable& table) {
  const Ints d;
  const size_t lanes = hn::Lanes(d);
  const std::array<int32_t, 3> size = table.size;
  std::array<Bundle*, kBundles> moving;
  alignas(64) std::array<int32_t, kBundles * kMostLanes> indices;
  alignas(64) std::array<int32_t, kBundles * kMostLanes> entries;
  alignas(64) std::array<int32_t, kBundles * kMostLanes> slabs;
  size_t left = 0;
  const auto go_on_with = [&](Bundle& bundle) HWY_ATTR {
    hn::Store(bundle.brick_in(size), d, &indices[left * lanes]);
    moving[left] = &bundle;
  };
  for (Bundle& bundle : bundles) {
    go_on_with(bundle);
    ++left;
  }
  while (const size_t count = std::exchange(left, 0)) {
    gather(table.entries.data(), indices.data(), count * lanes, entries.data());
    for (size_t i = 0, at = 0; i < count; ++i, at += lanes) {
      const auto is_missing = hn::Eq(hn::Load(d, &entries[at]), hn::Set(d, CastTable::kNotLoaded));
      if (HWY_UNLIKELY(!hn::AllFalse(d, is_missing)))
        load_entries(&indices[at], table, &entries[at]);
      moving[i]->find_word(hn::Load(d, &entries[at]));
      hn::Store(moving[i]->word, d, &indices[at]);
    }
    gather(words_of(table), indices.data(), count * lanes, slabs.data());
    for (size_t i = 0; i < count; ++i)
      moving[i]->test_voxel(hn::Load(d, &entries[i * lanes]), hn::Load(d, &slabs[i * lanes]));
    for (size_t i = 0; i < count; ++i) {
      Bundle& bundle = *moving[i];
      bundle.advance();
      go_on_with(bundle);
      left += hn::AllFalse(d, bundle.moving) ? 0 : 1;
    }
  }
}

void cast_in_lanes(const std::array<float, 3>& origin, std::span<const float> xyz, float max_range,
                   float resolution, CastTable& table, RayEnd* results) {
  const size_t lanes = hn::Lanes(Floats());
  const size_t rays = xyz.size() / 3;
  for (size_t first = 0; first < rays; first += kBundles * lanes) {
    const size_t count = std::min(kBundles * lanes, rays - first);
    std::array<float, kMostLanes * kBundles * 3> directions{};
    std::copy_n(&xyz[3 * first], 3 * count, directions.begin());
    // `std::array` has an implicit constructor; see `Axis`.
    Bundle bundles[kBundles];  // NOLINT(modernize-avoid-c-arrays)
    const size_t used = (count + lanes - 1) / lanes;
    for (size_t i = 0; i < used; ++i)
      bundles[i].start(&directions[3 * lanes * i], origin, max_range, table);
    run_to_ends({bundles, used}, table);
    std::array<RayEnd, kBundles * kMostLanes> ends;
    for (size_t i = 0; i < used; ++i)
      bundles[i].finish(table, max_range, resolution, &ends[lanes * i]);
    std::copy_n(ends.begin(), count, results + first);
  }
}

}  // namespace cenote::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cenote {

HWY_EXPORT(cast_in_lanes);

void cast_in_table(const std::array<float, 3>& origin, std::span<const float> xyz, float max_range,
                   float resolution, CastTable& table, RayEnd* results) {
  HWY_DYNAMIC_DISPATCH(cast_in_lanes)(origin, xyz, max_range, resolution, table, results);
}

}  // namespace cenote
#endif
