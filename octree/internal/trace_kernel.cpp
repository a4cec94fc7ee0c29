#include "cenote/octree/internal/trace_kernel.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cenote/octree/internal/trace_kernel.cpp"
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

constexpr size_t kBatch = 512;  // points; a batch's arrays stay in the first-level cache
using Column = std::array<int32_t, kBatch>;

// An end voxel as two words of 16-bit fields: x and y, then z and the kind of end.
struct Ends {
  alignas(64) Column xy;
  alignas(64) Column z_kind;
};
constexpr int32_t kInvalid = 0;
constexpr int32_t kClear = 1;
constexpr int32_t kHit = 2;

constexpr int kRecentBits = 13;
using RecentEnds = std::array<uint64_t, size_t{1} << kRecentBits>;

HWY_INLINE FloatVector rotate_row(const float* row, FloatVector x, FloatVector y, FloatVector z) {
  const Floats d;
  return hn::MulAdd(hn::Set(d, row[0]), x,
                    hn::MulAdd(hn::Set(d, row[1]), y, hn::Mul(hn::Set(d, row[2]), z)));
}

HWY_INLINE IntVector end_voxel(FloatVector offset, FloatVector scale, float origin) {
  return hn::ConvertTo(Ints(), hn::Floor(hn::MulAdd(offset, scale, hn::Set(Floats(), origin))));
}

HWY_INLINE IntVector pack(IntVector high, IntVector low) {
  return hn::Or(hn::ShiftLeft<16>(high), hn::And(low, hn::Set(Ints(), 0xffff)));
}

void find_ends(const float* xyz, bool are_hits, const BeamTransform& transform, Ends& ends) {
  const Floats d;
  const Ints di;
  const auto reach = hn::Set(d, transform.max_range);
  for (size_t i = 0; i < kBatch; i += hn::Lanes(d)) {
    FloatVector px, py, pz;  // NOLINT(readability-isolate-declaration)
    hn::LoadInterleaved3(d, xyz + 3 * i, px, py, pz);
    auto x = rotate_row(transform.scaled_rotation.data(), px, py, pz);
    auto y = rotate_row(&transform.scaled_rotation[3], px, py, pz);
    auto z = rotate_row(&transform.scaled_rotation[6], px, py, pz);
    const auto squared = hn::MulAdd(x, x, hn::MulAdd(y, y, hn::Mul(z, z)));
    const auto valid = hn::And(hn::Gt(squared, hn::Zero(d)), hn::IsFinite(squared));
    // Without vectors, turning what is not finite into an integer is undefined.
    x = hn::IfThenElseZero(valid, x);
    y = hn::IfThenElseZero(valid, y);
    z = hn::IfThenElseZero(valid, z);
    const auto too_far = hn::Gt(squared, hn::Mul(reach, reach));
    auto scale = hn::Set(d, 1);
    if (!hn::AllFalse(d, too_far)) {
      scale = hn::IfThenElse(too_far, hn::Div(reach, hn::Sqrt(squared)), scale);
    }
    const auto kind = hn::IfThenElse(hn::RebindMask(di, too_far), hn::Set(di, kClear),
                                     hn::Set(di, are_hits ? kHit : kClear));
    const auto xy =
        pack(end_voxel(x, scale, transform.origin[0]), end_voxel(y, scale, transform.origin[1]));
    const auto z_kind = pack(end_voxel(z, scale, transform.origin[2]), kind);
    hn::Store(xy, di, &ends.xy[i]);
    hn::Store(hn::IfThenElseZero(hn::RebindMask(di, valid), z_kind), di, &ends.z_kind[i]);
  }
}

// Moves the ends that were not seen lately to the front, without branches.
size_t drop_repeats(Ends& ends, size_t count, RecentEnds& recent) {
  size_t kept = 0;
  for (size_t i = 0; i < count; ++i) {
    const int32_t xy = ends.xy[i];
    const int32_t z_kind = ends.z_kind[i];
    const uint64_t key = static_cast<uint64_t>(xy) << 32 | static_cast<uint32_t>(z_kind);
    uint64_t& seen = recent[key * 0x9e3779b97f4a7c15 >> (64 - kRecentBits)];
    ends.xy[kept] = xy;
    ends.z_kind[kept] = z_kind;
    kept += static_cast<size_t>(seen != key) & static_cast<size_t>(z_kind != kInvalid);
    seen = key;
  }
  return kept;
}

HWY_INLINE FloatVector offset_to_centre(IntVector voxel, float origin) {
  return hn::Add(hn::ConvertTo(Floats(), voxel), hn::Set(Floats(), 0.5F - origin));
}

// A beam spends its last 0.5 / |offset| in the end voxel's layer along an axis. Within two voxels
// of head-on there is no surface to skim.
HWY_INLINE FloatVector skimming_offset(FloatVector offset) {
  const auto size = hn::Abs(offset);
  return hn::IfThenElse(hn::Lt(size, hn::Set(Floats(), 2)), hn::Set(Floats(), kLongestBeam), size);
}

void append_lines(const Ends& ends, size_t count, const BeamTransform& transform,
                  std::vector<Line>& lines) {
  const Floats d;
  const Ints di;
  alignas(64) std::array<Column, 5> columns;
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto xy = hn::Load(di, &ends.xy[i]);
    const auto x = offset_to_centre(hn::ShiftRight<16>(xy), transform.origin[0]);
    const auto y = offset_to_centre(hn::ShiftRight<16>(hn::ShiftLeft<16>(xy)), transform.origin[1]);
    const auto z =
        offset_to_centre(hn::ShiftRight<16>(hn::Load(di, &ends.z_kind[i])), transform.origin[2]);
    const auto steps =
        hn::Ceil(hn::Max(hn::Max(hn::Abs(x), hn::Abs(y)), hn::Max(hn::Abs(z), hn::Set(d, 1))));
    const auto per_step = hn::Div(hn::Set(d, 1 << kFractionBits), steps);
    const auto shallowest =
        hn::Min(hn::Min(skimming_offset(x), skimming_offset(y)), skimming_offset(z));
    const auto skimming_steps = hn::Div(hn::Mul(steps, hn::Set(d, 0.5F)), shallowest);
    hn::Store(hn::NearestInt(hn::Mul(x, per_step)), di, &columns[0][i]);
    hn::Store(hn::NearestInt(hn::Mul(y, per_step)), di, &columns[1][i]);
    hn::Store(hn::NearestInt(hn::Mul(z, per_step)), di, &columns[2][i]);
    hn::Store(hn::ConvertTo(di, steps), di, &columns[3][i]);
    hn::Store(hn::ConvertTo(di, skimming_steps), di, &columns[4][i]);
  }
  for (size_t i = 0; i < count; ++i) {
    const Int3 slope{columns[0][i], columns[1][i], columns[2][i]};
    const int32_t steps = columns[3][i];
    const bool is_hit = (ends.z_kind[i] & kHit) != 0;
    lines.push_back(is_hit ? Line{slope, 0, steps + 1, steps - columns[4][i], steps}
                           : Line{slope, 0, steps, steps, -1});
  }
}

void make_lines_in_lanes(std::span<const float> xyz, bool are_hits, const BeamTransform& transform,
                         std::vector<Line>& lines) {
  RecentEnds recent{};
  Ends ends;
  for (size_t first = 0; first < xyz.size(); first += 3 * kBatch) {
    const size_t floats = std::min(3 * kBatch, xyz.size() - first);
    if (floats == 3 * kBatch) {
      find_ends(&xyz[first], are_hits, transform, ends);
    } else {
      std::array<float, 3 * kBatch> padded{};
      std::copy_n(&xyz[first], floats, padded.begin());
      find_ends(padded.data(), are_hits, transform, ends);
    }
    append_lines(ends, drop_repeats(ends, floats / 3, recent), transform, lines);
  }
}

// The window's masks are marked a half of a word at a time, since that is what a lane holds.
using HalfWord [[gnu::may_alias]] = uint32_t;
constexpr int32_t kUpdateHalves = sizeof(BrickUpdate) / sizeof(HalfWord);
constexpr int32_t kGrazedHalf = offsetof(BrickUpdate, grazed) / sizeof(HalfWord);
constexpr int32_t kHitHalf = offsetof(BrickUpdate, hit) / sizeof(HalfWord);

// Bits to set, as rows of one vector each.
struct Marks {
  static constexpr size_t kRows = 37;  // odd, so that a column spreads over the cache's sets
  alignas(64) std::array<int32_t, kRows * kMostLanes> half;
  alignas(64) std::array<int32_t, kRows * kMostLanes> bit;

  HWY_INLINE void set(size_t mark, HalfWord* halves) const {
    halves[static_cast<uint32_t>(half[mark])] |= bit[mark];
  }

  // Neighbouring steps often share a word, and would queue up behind each other's stores. So this
  // sets a row's worth of marks that lie far apart. `kRows` turns set them all.
  HWY_INLINE void set_some(size_t turn, HalfWord* halves) const {
    HWY_UNROLL(16)
    for (size_t lane = 0; lane < hn::Lanes(Ints()); ++lane) set(lane * kRows + turn, halves);
  }
};

HWY_INLINE IntVector half_of(IntVector x, IntVector y, IntVector z, const Int3& strides) {
  const Ints d;
  constexpr int kToBrick = kFractionBits + 3;
  auto half = hn::Mul(hn::ShiftRight<kToBrick>(x), hn::Set(d, strides[0]));
  half = hn::Add(half, hn::Mul(hn::ShiftRight<kToBrick>(y), hn::Set(d, strides[1])));
  half = hn::Add(half, hn::Mul(hn::ShiftRight<kToBrick>(z), hn::Set(d, strides[2])));
  half = hn::OrAnd(half, hn::ShiftRight<kFractionBits - 1>(z), hn::Set(d, 7 << 1));
  return hn::OrAnd(half, hn::ShiftRight<kFractionBits + 2>(y), hn::Set(d, 1));
}

HWY_INLINE IntVector bit_of(IntVector x, IntVector y) {
  const Ints d;
  const hn::RebindToUnsigned<Ints> du;
  const auto place = hn::OrAnd(hn::And(hn::ShiftRight<kFractionBits>(x), hn::Set(d, 7)),
                               hn::ShiftRight<kFractionBits - 3>(y), hn::Set(d, 3 << 3));
  return hn::BitCast(d, hn::Shl(hn::Set(du, 1), hn::BitCast(du, place)));
}

// Finding marks is work for the vector units, and setting them is loads and stores. To keep both
// busy, one batch is set while the next is found.
void mark_lines_in_lanes(std::span<const Line> lines, const Int3& origin, const Window& window) {
  const Ints d;
  const auto lanes = static_cast<int32_t>(hn::Lanes(d));
  auto* halves = reinterpret_cast<HalfWord*>(window.updates);
  const Int3 strides{kUpdateHalves, kUpdateHalves * window.size[0],
                     kUpdateHalves * window.size[0] * window.size[1]};
  Int3 start;
  for (int axis = 0; axis < 3; ++axis) {
    start[axis] = origin[axis] - window.first_brick[axis] * (kBrickSide << kFractionBits);
  }

  std::array<Marks, 2> batches{};
  Marks* newer = &batches.front();
  Marks* older = &batches.back();
  size_t row = 0;
  for (const Line line : lines) {
    auto step = hn::Iota(d, line.first);
    auto x = hn::Add(hn::Set(d, start[0]), hn::Mul(step, hn::Set(d, line.slope[0])));
    auto y = hn::Add(hn::Set(d, start[1]), hn::Mul(step, hn::Set(d, line.slope[1])));
    auto z = hn::Add(hn::Set(d, start[2]), hn::Mul(step, hn::Set(d, line.slope[2])));
    int32_t left = line.end - line.first;
    for (; left > 0; left -= lanes) {
      if (HWY_UNLIKELY(row == Marks::kRows)) {
        std::swap(newer, older);
        row = 0;
      }
      const auto is_on_line = hn::Lt(step, hn::Set(d, line.end));
      const auto mask =
          hn::IfThenZeroElse(hn::Lt(step, hn::Set(d, line.grazing_from)), hn::Set(d, kGrazedHalf));
      const auto half = hn::Add(half_of(x, y, z, strides), mask);
      hn::Store(hn::IfThenElseZero(is_on_line, half), d, &newer->half[row * lanes]);
      hn::Store(hn::IfThenElseZero(is_on_line, bit_of(x, y)), d, &newer->bit[row * lanes]);
      older->set_some(row++, halves);
      step = hn::Add(step, hn::Set(d, lanes));
      x = hn::Add(x, hn::Set(d, line.slope[0] * lanes));
      y = hn::Add(y, hn::Set(d, line.slope[1] * lanes));
      z = hn::Add(z, hn::Set(d, line.slope[2] * lanes));
    }
    if (line.hit_at == line.end - 1)
      newer->set(row * lanes + left - 1, halves + (kHitHalf - kGrazedHalf));
  }
  for (size_t turn = row; turn < Marks::kRows; ++turn) older->set_some(turn, halves);
  for (size_t mark = 0; mark < row * lanes; ++mark) newer->set(mark, halves);
}

}  // namespace cenote::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cenote {

HWY_EXPORT(make_lines_in_lanes);
HWY_EXPORT(mark_lines_in_lanes);

void make_lines(std::span<const float> xyz, bool are_hits, const BeamTransform& transform,
                std::vector<Line>& lines) {
  HWY_DYNAMIC_DISPATCH(make_lines_in_lanes)(xyz, are_hits, transform, lines);
}

void mark_lines(std::span<const Line> lines, const Int3& origin, const Window& window) {
  HWY_DYNAMIC_DISPATCH(mark_lines_in_lanes)(lines, origin, window);
}

}  // namespace cenote
#endif
