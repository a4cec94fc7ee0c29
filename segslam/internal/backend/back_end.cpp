#include "cenote/segslam/internal/backend/back_end.hpp"

#include <algorithm>

namespace cenote {

void BackEnd::add(Segment segment) {
  const std::vector<LoopConstraint> loops = segment.loops;
  if (map.add(std::move(segment))) {
    for (const LoopConstraint& loop : loops) closures.push_back(loop.record);
  }
  std::ranges::move(map.take_up(readings), std::back_inserter(closures));
  map.optimize(false);
}

}  // namespace cenote
