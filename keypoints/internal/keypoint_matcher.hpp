#pragma once

#include "cenote/keypoints/internal/detectors.hpp"
#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {

/// Needs no guess, and with free motion no common idea of up. The largest consistent sets of alike
/// keypoints are refined on the surfaces, and judged as `match_maps` judges.
MapMatch match_by_keypoints(const MatchInput& target, const MatchInput& source, Detector detector,
                            Motion motion);

}  // namespace cenote
