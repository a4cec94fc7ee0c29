#include "cenote/segslam/internal/closure/closure_consensus.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/segslam/internal/closure/config.hpp"

namespace cenote {

bool ClosureConsensus::add(const Match& match) {
  size_t views = 1;
  size_t first_scan_used = match.first_scan;
  for (size_t i = matches_.size(); i-- > 0;) {
    const Match& earlier = matches_[i];
    if (earlier.last_scan >= first_scan_used || !agree(earlier, match)) continue;
    ++views;
    first_scan_used = earlier.first_scan;
  }
  if (matches_.size() >= kClosureConsensus.matches_kept) matches_.erase(matches_.begin());
  matches_.push_back(match);
  return views >= kClosureConsensus.least_views;
}

// Halfway between the two, an error of heading in either counts least.
bool ClosureConsensus::agree(const Match& one, const Match& other) const {
  const Vector3 halfway = (one.position + other.position) / 2;
  return (one.correction * halfway - other.correction * halfway).norm() < tolerance_ &&
         angle_of(one.correction.inverse() * other.correction) <
             radians(kClosureConsensus.most_degrees_apart);
}

}  // namespace cenote
