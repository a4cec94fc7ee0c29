#pragma once

#include <functional>
#include <optional>

#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {

/// Two submaps that may overlap. Either may be the robot's own or a teammate's.
struct ClosureCandidate {
  Octree target;
  Octree source;
  Pose guess = Pose::Identity();                      ///< `target_from_source`
  std::optional<SearchWindow> window = std::nullopt;  ///< around the guess
  /// Recognises the place with no guess. It is tried if there is no window, or the search fails.
  std::function<MapMatch()> recognise = {};
};

/// The places where the source may lie, best first. With neither a window nor a recogniser, that is
/// the guess.
std::vector<MapMatch> matches_of(const ClosureCandidate& candidate, Motion motion);

/// The closure pipeline, after its caller has proposed a candidate: match, verify and accept.
/// `verify` gets each match and the count of them, and `accept` what it returns and that count.
template <typename Verify, typename Accept>
void try_closure(const ClosureCandidate& candidate, Motion motion, Verify&& verify,
                 Accept&& accept) {
  const std::vector<MapMatch> matches = matches_of(candidate, motion);
  for (const MapMatch& match : matches) accept(verify(match, matches.size()), matches.size());
}

}  // namespace cenote
