#pragma once

#include <string>

#include "cenote/match/internal/correlative_search.hpp"
#include "cenote/match/internal/overlap.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {

struct MapMatch {
  /// `map_from_scan` is `target_from_source`. Turns are about the source's origin.
  Alignment alignment;
  Overlap overlap;      ///< of the source with the target; conflict is the mean of both ways
  std::string refusal;  ///< why the match must not be used; empty if it is accepted

  bool is_accepted() const { return refusal.empty(); }
};

/// Why an overlap is not good enough to rely on, or an empty string.
std::string refusal_of(const Overlap& overlap);

/// Finds where one map lies in another, within `window` of `guess`, and judges the result. Both
/// need evidence and surfaces, and the source's origin should be near its middle. The first match
/// is the best; any others are distinct places that fit about as well, and then none is accepted.
std::vector<MapMatch> match_maps(const Octree& target, const Octree& source, const Pose& guess,
                                 const SearchWindow& window, Motion motion);

constexpr const char* kAmbiguous = "another place fits about as well";

}  // namespace cenote
