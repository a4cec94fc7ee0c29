#include "cenote/segslam/internal/backend/back_end.hpp"

#include <algorithm>
#include <utility>

#include "cenote/segslam/internal/backend/config.hpp"
#include "cenote/segslam/internal/submaps/verdicts.hpp"

namespace cenote {

void BackEnd::add(Segment segment, bool may_merge) {
  const std::vector<LoopConstraint> loops = segment.loops;
  const bool is_kept = map.add(std::move(segment), may_merge);
  if (is_kept) {
    for (const LoopConstraint& loop : loops) closures.push_back(loop.record);
  }
  std::ranges::move(map.take_up(readings), std::back_inserter(closures));
  if (aerial && is_kept) map.match_to(*aerial);
  page_out_oldest_scans();
}

void BackEnd::page_out_oldest_scans() {
  for (; paged_segments + kPoseGraph.segments_never_paged < map.entries().size();
       ++paged_segments) {
    for (const Keyframe& each : map.entries()[paged_segments].segment.keyframes) {
      if (!each.observation->scan.page_out_if_crowded()) return;
    }
  }
}

void BackEnd::withdraw_closures_since(size_t first, size_t first_scan) {
  map.withdraw_closures_since(first);
  const char* verdict = kWithdrawn;
  for (Closure& each : closures) {
    if (each.refusal.empty() && each.scan >= first_scan && each.earlier_scan < first_scan)
      each.refusal = std::exchange(verdict, kFollowedWithdrawn);
  }
}

}  // namespace cenote
