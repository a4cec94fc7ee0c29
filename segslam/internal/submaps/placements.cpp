#include "cenote/segslam/internal/submaps/placements.hpp"

#include <algorithm>

namespace cenote {

const Pose& Placements::world_from_track(size_t scan) const {
  const auto after = std::ranges::upper_bound(stretches, scan, {}, &Stretch::first_scan);
  return (after == stretches.begin() ? *after : after[-1]).world_from_track;
}

AnchoredPoint Placements::anchored(const Vector3& position, size_t scan) const {
  return {position, scan, world_from_track(scan).inverse() * position};
}

void Placements::carry(AnchoredPoint& anchored) const { anchored.position = position_of(anchored); }

}  // namespace cenote
