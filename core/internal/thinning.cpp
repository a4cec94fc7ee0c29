#include "cenote/core/internal/thinning.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>

namespace cenote {
namespace {

struct Keyed {
  uint64_t key;
  uint32_t index;
};

// Moves bit i of a 21-bit number to bit 3i.
uint64_t spread_bits(uint64_t bits) {
  bits = (bits | bits << 32) & 0x1f00000000ffff;
  bits = (bits | bits << 16) & 0x1f0000ff0000ff;
  bits = (bits | bits << 8) & 0x100f00f00f00f00f;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
  return (bits | bits << 2) & 0x1249249249249249;
}

// A scan's keys are under 30 bits, so three passes beat a comparison sort several times over.
void radix_sort(std::vector<Keyed>& items) {
  constexpr int kDigitBits = 10;
  constexpr uint64_t kDigits = 1 << kDigitBits;
  uint64_t used = 0;
  for (const Keyed& item : items) used |= item.key;
  std::vector<Keyed> sorted(items.size());
  for (int shift = 0; shift < static_cast<int>(std::bit_width(used)); shift += kDigitBits) {
    std::array<uint32_t, kDigits> next{};
    for (const Keyed& item : items) ++next[(item.key >> shift) % kDigits];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
    for (const Keyed& item : items) sorted[next[(item.key >> shift) % kDigits]++] = item;
    items.swap(sorted);
  }
}

}  // namespace

Points thinned(std::span<const Point> points, double spacing) {
  constexpr float kLastCell = (1 << 21) - 1;
  const auto scale = static_cast<float>(1 / spacing);
  Point lowest = Point::Constant(std::numeric_limits<float>::max());
  for (const Point& point : points) lowest = lowest.cwiseMin(point);
  const Eigen::Array3f first_cell = (lowest * scale).array().floor();

  std::vector<Keyed> items(points.size());
  for (uint32_t i = 0; i < points.size(); ++i) {
    const Eigen::Array3i cell = (points[i].array() * scale - first_cell).min(kLastCell).cast<int>();
    items[i] = {spread_bits(cell.x()) | spread_bits(cell.y()) << 1 | spread_bits(cell.z()) << 2, i};
  }
  radix_sort(items);

  Points means;
  for (size_t first = 0, end = 0; first < items.size(); first = end) {
    Point sum = Point::Zero();
    for (; end < items.size() && items[end].key == items[first].key; ++end) {
      sum += points[items[end].index];
    }
    means.emplace_back(sum / static_cast<float>(end - first));
  }
  means.shrink_to_fit();
  return means;
}

Scan condensed(const Scan& scan, double resolution, double max_range) {
  const auto reach = static_cast<float>(max_range);
  Scan usable;
  usable.hits.reserve(scan.hits.size());
  const auto keep = [&](const Points& points, Points& within_reach) {
    for (const Point& point : points) {
      if (!is_measurement(point)) continue;
      if (point.squaredNorm() <= reach * reach) {
        within_reach.push_back(point);
      } else {
        usable.no_returns.emplace_back(point.stableNormalized() * reach);
      }
    }
  };
  keep(scan.hits, usable.hits);
  keep(scan.no_returns, usable.no_returns);
  return {thinned(usable.hits, resolution), thinned(usable.no_returns, resolution),
          scan.beam_width};
}

}  // namespace cenote
