#include "cenote/segslam/internal/placements.hpp"

#include <algorithm>

namespace cenote {

const Pose& Placements::world_from_track(size_t scan) const {
  const auto after = std::ranges::upper_bound(stretches, scan, {}, &Stretch::first_scan);
  return (after == stretches.begin() ? *after : after[-1]).world_from_track;
}

Tether Placements::tether(const Vector3& position, size_t scan) const {
  return {position, scan, world_from_track(scan).inverse() * position};
}

void Placements::carry(Tether& tether) const { tether.position = position_of(tether); }

}  // namespace cenote
