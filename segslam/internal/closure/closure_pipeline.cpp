#include "cenote/segslam/internal/closure/closure_pipeline.hpp"

namespace cenote {

std::vector<MapMatch> matches_of(const ClosureCandidate& candidate, Motion motion) {
  const auto& [target, source, guess, window, recognise] = candidate;
  if (!window && recognise) return {recognise()};
  if (!window) {
    MapMatch given;
    given.alignment.map_from_scan = guess;
    return {given};
  }
  std::vector<MapMatch> matches = match_maps(target, source, guess, *window, motion);
  if (!recognise || matches.front().is_accepted()) return matches;
  const MapMatch recognised = recognise();
  return recognised.is_accepted() ? std::vector{recognised} : matches;
}

}  // namespace cenote
