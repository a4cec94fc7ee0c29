#pragma once

#include "cenote/match/internal/map_matcher.hpp"
#include "cenote/match/internal/match_input.hpp"
#include "cenote/match/internal/object_clique.hpp"

namespace cenote {

struct ObjectMatch {
  std::vector<ObjectPair> pairs;
  Pose target_from_source = Pose::Identity();
  std::string refusal = {};  ///< empty if it is accepted
};

/// Needs no guess. It takes five pairs, and two more than any other way of pairing the objects has.
ObjectMatch match_objects(const ObjectView& target, const ObjectView& source,
                          const ObjectMatching& matching);

/// Matches objects found in points, and then refines that on the surfaces. The objects alone give
/// the verdict, since views from the ground and from above share little surface.
MapMatch match_by_objects(const MatchInput& target, const MatchInput& source,
                          const ObjectMatching& matching, Motion motion);

}  // namespace cenote
