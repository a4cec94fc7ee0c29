#pragma once

#include "cenote/core/internal/mode.hpp"
#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {

struct MixtureMatch {
  /// The modes of `target_from_source`, heaviest first. There are none if no place in the window
  /// fits.
  std::vector<Mode> modes;
  Overlap overlap;       ///< at the heaviest mode, or else at the place that came closest
  bool is_firm = false;  ///< there is one mode, and the geometry holds it in every direction
};

/// Every place within `window` of `guess` where one map may lie in another. The modes come from
/// their correlation, and each is then sharpened in the directions that the surfaces constrain.
MixtureMatch match_as_mixture(const Octree& target, const Octree& source, const Pose& guess,
                              const SearchWindow& window, Motion motion);

}  // namespace cenote
