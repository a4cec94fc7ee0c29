#pragma once

#include "cenote/device/internal/grid.hpp"

namespace cenote {

/// One thread for each turn and shift, which sums the cells that a set of points then lies in.
struct CorrelationJob {
  Triple<int32_t> size;  ///< of the grid
  Buffer<const uint32_t> cells;
  size_t points;
  Buffer<const Triple<int32_t>> firsts;  ///< by turn and point: its cell under the least shift
  Triple<int32_t> shifts;
  Buffer<uint32_t> results;  ///< by turn and shift

  template <typename Visit>
  void for_each_input(Visit&& visit) {
    visit(cells);
    visit(firsts);
  }

  CENOTE_ANYWHERE uint32_t result_at(size_t index) const {
    const auto x = static_cast<int32_t>(index % shifts.x);
    const auto y = static_cast<int32_t>((index /= shifts.x) % shifts.y);
    const auto z = static_cast<int32_t>((index /= shifts.y) % shifts.z);
    const size_t turn = index / shifts.z;
    uint32_t sum = 0;
    for (size_t point = 0; point < points; ++point) {
      const Triple<int32_t>& first = firsts[turn * points + point];
      const Triple<int32_t> cell{first.x + x, first.y + y, first.z + z};
      if (is_inside(cell, size)) sum += cells[index_among(cell, size)];
    }
    return sum;
  }
};

}  // namespace cenote
