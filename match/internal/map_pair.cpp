#include "cenote/match/internal/map_pair.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

// Two views of a symmetric place overlap most where they are laid on each other, however far apart
// they were taken.
bool is_rival(const MapMatch& other, const MapMatch& best, bool seeks_all_places) {
  constexpr double kShareOfScore = 0.85;
  constexpr double kShareOfAgreement = 0.6;
  return other.overlap.score() >= kShareOfScore * best.overlap.score() ||
         (seeks_all_places && other.is_accepted() &&
          other.overlap.agreement >= kShareOfAgreement * best.overlap.agreement);
}

}  // namespace

MapPair::MapPair(const Octree& target, const Octree& source, const Pose& guess, Motion motion)
    : target_(target),
      source_(source),
      origin_(guess.translation()),
      motion_(motion),
      target_cells_(cell_points(target)) {
  constexpr size_t kTellingPoints = 400;
  const std::vector<Vector3> source_cells = cell_points(source);
  all_ = seen_from(Vector3::Zero(), source_cells);
  telling_ = seen_from(Vector3::Zero(), distinctive_points(source, source_cells, kTellingPoints));
  of_target_ = seen_from(origin_, distinctive_points(target, target_cells_, kTellingPoints));
}

bool MapPair::has_enough_points() const {
  constexpr size_t kFewestPoints = 20;
  return std::min(all_.size(), target_cells_.size()) >= kFewestPoints;
}

std::vector<Pose> MapPair::peaks(const Pose& guess, const SearchWindow& window) const {
  return correlative_search(target_cells_, telling_, guess, window, 2 * target_.resolution());
}

MapMatch MapPair::refined(const Pose& start, size_t points) const {
  const PosePrior loose{
      start, shift_and_turn(10 * target_.resolution(), radians(10)).cwiseProduct(mask_of(motion_))};
  return judged(align_from_afar(target_, {strided(all_, points)}, loose));
}

MapMatch MapPair::judged(const Alignment& alignment) const {
  const Pose& pose = alignment.map_from_scan;
  Overlap overlap = overlap_of(target_, telling_, pose);
  const Pose source_from_points = pose.inverse() * Eigen::Translation3d(origin_);
  overlap.conflict =
      (overlap.conflict + overlap_of(source_, of_target_, source_from_points).conflict) / 2;
  return {alignment, overlap, refusal_of(overlap)};
}

std::vector<MapMatch> best_of(std::vector<MapMatch> found, const MapPair& pair, double resolution,
                              bool seeks_all_places) {
  std::ranges::stable_sort(found, std::greater(),
                           [](const MapMatch& match) { return match.overlap.score(); });

  std::vector<MapMatch> matches{
      pair.refined(found.front().alignment.map_from_scan, kThoroughPoints)};
  if (!matches.front().is_accepted()) return matches;
  if (!matches.front().alignment.unconstrained.empty()) {
    matches.front().refusal = kUnconstrained;
    return matches;
  }
  for (const MapMatch& rival : found) {
    const auto is_known = [&](const MapMatch& kept) {
      return is_same_place(kept.alignment.map_from_scan, rival.alignment.map_from_scan, resolution);
    };
    if (!is_rival(rival, matches.front(), seeks_all_places) ||
        std::ranges::any_of(matches, is_known))
      continue;
    matches.emplace_back(rival).refusal = kAmbiguous;
    matches.front().refusal = kAmbiguous;
  }
  return matches;
}

}  // namespace cenote
