#include "cenote/segslam/internal/backend/back_end.hpp"

#include <algorithm>

namespace cenote {

void BackEnd::add(Segment segment, bool may_merge) {
  const std::vector<LoopConstraint> loops = segment.loops;
  if (map.add(std::move(segment), may_merge)) {
    for (const LoopConstraint& loop : loops) closures.push_back(loop.record);
  }
  std::ranges::move(map.take_up(readings), std::back_inserter(closures));
  map.optimize(false);
}

void BackEnd::withdraw_closures_since(size_t first, size_t first_scan) {
  map.withdraw_closures_since(first);
  for (Closure& each : closures) {
    if (each.refusal.empty() && each.scan >= first_scan && each.earlier_scan < first_scan)
      each.refusal = "withdrawn when later scans contradicted it";
  }
}

}  // namespace cenote
