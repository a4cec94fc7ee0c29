#pragma once

#include <cstddef>

namespace cenote::team {

// The joining of submaps.

struct PairingConfig {
  size_t looked_at = 24;           ///< the nearest submaps, among which partners are sought
  size_t partners = 3;             ///< of other robots, for each submap
  double least_known_share = 0.2;  ///< of the points, for a conflict to count
};
inline constexpr PairingConfig kPairing;

}  // namespace cenote::team
