#include "cenote/match/internal/mixture_matcher.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/match/internal/map_pair.hpp"
#include "cenote/match/internal/mixture_fit.hpp"

namespace cenote {
namespace {

// Neither map is quite rigid, so a match is never surer than the floor, however many points agree.
Matrix6 information_of(const OffsetMode& mode, const Alignment& alignment, double resolution,
                       Motion motion) {
  constexpr std::array kOffsetAxes{0, 1, 2, 5};
  const Vector6 floor = shift_and_turn(square(0.2 * resolution), square(radians(0.1)));
  Matrix6 coarse = square(radians(5)) * Matrix6::Identity();
  coarse(kOffsetAxes, kOffsetAxes) = mode.covariance;
  const Matrix6 covariance =
      inverse_of(inverse_of(coarse) + alignment.information) + Matrix6(floor.asDiagonal());
  const Matrix6 mask = mask_of(motion).asDiagonal();
  const Matrix6 own = along_body_axes(covariance, alignment.map_from_scan);
  return mask * inverse_of(mask * own * mask + Matrix6::Identity() - mask) * mask;
}

}  // namespace

MixtureMatch match_as_mixture(const Octree& target, const Octree& source, const Pose& guess,
                              const SearchWindow& window, Motion motion) {
  constexpr size_t kPointsForARival = 1000;
  constexpr double kConflictSharpness = 50;
  constexpr double kLeastShare = 0.02;
  const double resolution = target.resolution();
  const MapPair pair(target, source, guess, motion);
  if (!pair.has_enough_points()) return {};
  const SearchWindow searched{window.horizontal, motion == Motion::planar ? 0 : window.vertical,
                              window.yaw};
  std::vector<OffsetMode> peaks = mixture_of(
      correlate(target, pair.target_cells(), pair.distinctive_points_of_source(), guess, searched));

  Alignment unmoved;
  unmoved.map_from_scan = guess;
  MixtureMatch result{{}, pair.judged(unmoved).overlap};
  double heaviest = 0;
  for (const OffsetMode& peak : peaks) {
    const MapMatch match = pair.refined(offset_by(guess, peak.mean),
                                        result.modes.empty() ? kThoroughPoints : kPointsForARival);
    const Pose& found = match.alignment.map_from_scan;
    if (!match.is_accepted()) {
      if (heaviest == 0 && match.overlap.score() > result.overlap.score())
        result.overlap = match.overlap;
      continue;
    }
    const double weight =
        peak.weight * std::exp(-kConflictSharpness * match.overlap.conflict_ratio());
    const auto same = std::ranges::find_if(result.modes, [&](const Mode& mode) {
      return is_same_place(mode.from_from_to, found, resolution / 2);
    });
    if (same != result.modes.end()) {
      same->weight += weight;
      continue;
    }
    result.modes.push_back(
        {weight, found, information_of(peak, match.alignment, resolution, motion)});
    if (weight <= heaviest) continue;
    heaviest = weight;
    result.overlap = match.overlap;
    result.is_firm = match.alignment.unconstrained.empty();
  }

  double total = 0;
  for (const Mode& mode : result.modes) total += mode.weight;
  for (Mode& mode : result.modes) mode.weight /= total;
  std::erase_if(result.modes, [&](const Mode& mode) { return mode.weight < kLeastShare; });
  std::ranges::stable_sort(result.modes, std::greater(), &Mode::weight);
  result.is_firm = result.is_firm && result.modes.size() == 1;
  return result;
}

}  // namespace cenote
