#include "cenote/match/internal/map_matcher.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

constexpr size_t kPeaksTried = 6;
constexpr size_t kTellingPoints = 400;

// Single precision is enough near the origin that the points are taken from.
Points seen_from(const Vector3& origin, std::span<const Vector3> points) {
  Points local;
  for (const Vector3& point : points) local.emplace_back((point - origin).cast<float>());
  return local;
}

bool is_same_place(const Pose& one, const Pose& other, double resolution) {
  const Vector6 apart = difference(one, other);
  return apart.head<3>().norm() < 4 * resolution && apart.tail<3>().norm() < radians(4);
}

bool is_within(const Pose& pose, const Pose& guess, const SearchWindow& window, double resolution) {
  constexpr double kMostTilt = radians(20);
  const Vector3 shift = (pose.translation() - guess.translation()).cwiseAbs();
  const Pose turn = pose * guess.inverse();
  const double slack = 6 * resolution;
  return shift.head<2>().maxCoeff() <= window.horizontal + slack &&
         shift.z() <= window.vertical + slack &&
         std::abs(yaw_of(turn)) <= window.yaw + radians(6) && turn(2, 2) > std::cos(kMostTilt);
}

}  // namespace

std::string refusal_of(const Overlap& overlap) {
  constexpr double kLeastAgreement = 0.3;
  constexpr double kMostConflict = 0.1;
  if (overlap.agreement < kLeastAgreement) return "too little overlap";
  if (overlap.conflict_ratio() > kMostConflict) return "surfaces lie in each other's free space";
  return {};
}

std::vector<MapMatch> match_maps(const Octree& target, const Octree& source, const Pose& guess,
                                 const SearchWindow& window, Motion motion) {
  constexpr double kRivalShare = 0.85;
  constexpr size_t kFewestPoints = 20;
  const double resolution = target.resolution();
  const std::vector<Vector3> target_cells = cell_points(target);
  const std::vector<Vector3> source_cells = cell_points(source);
  MapMatch none;
  none.alignment.map_from_scan = guess;
  none.refusal = "too little overlap";
  if (std::min(source_cells.size(), target_cells.size()) < kFewestPoints) return {none};

  const Points all = seen_from(Vector3::Zero(), source_cells);
  const Points telling =
      seen_from(Vector3::Zero(), telling_points(source, source_cells, kTellingPoints));
  const Points of_target =
      seen_from(guess.translation(), telling_points(target, target_cells, kTellingPoints));
  const SearchWindow searched{window.horizontal, motion == Motion::planar ? 0 : window.vertical,
                              window.yaw};
  std::vector<Pose> starts =
      correlative_search(target_cells, telling, guess, searched, 2 * resolution);
  starts.resize(std::min(starts.size(), kPeaksTried));
  starts.push_back(guess);

  const auto refined = [&](const Pose& start, size_t points) {
    const PosePrior loose{
        start, shift_and_turn(10 * resolution, radians(10)).cwiseProduct(mask_of(motion))};
    MapMatch match{align_from_afar(target, {strided(all, points)}, loose), {}, {}};
    const Pose& pose = match.alignment.map_from_scan;
    match.overlap = overlap_of(target, telling, pose);
    const Pose source_from_points = pose.inverse() * Eigen::Translation3d(guess.translation());
    match.overlap.conflict =
        (match.overlap.conflict + overlap_of(source, of_target, source_from_points).conflict) / 2;
    match.refusal = refusal_of(match.overlap);
    return match;
  };
  std::vector<MapMatch> found(starts.size());
  tbb::parallel_for(size_t{0}, starts.size(),
                    [&](size_t i) { found[i] = refined(starts[i], 500); });
  std::erase_if(found, [&](const MapMatch& match) {
    return !is_within(match.alignment.map_from_scan, guess, searched, resolution);
  });
  if (found.empty()) return {none};
  std::ranges::stable_sort(found, std::greater(),
                           [](const MapMatch& match) { return match.overlap.score(); });

  std::vector<MapMatch> matches{refined(found.front().alignment.map_from_scan, 4000)};
  if (!matches.front().is_accepted()) return matches;
  if (!matches.front().alignment.unconstrained.empty()) {
    matches.front().refusal = "the geometry leaves a direction unconstrained";
    return matches;
  }
  for (const MapMatch& rival : found) {
    const auto is_known = [&](const MapMatch& kept) {
      return is_same_place(kept.alignment.map_from_scan, rival.alignment.map_from_scan, resolution);
    };
    if (rival.overlap.score() < kRivalShare * matches.front().overlap.score()) break;
    if (std::ranges::any_of(matches, is_known)) continue;
    matches.emplace_back(rival).refusal = kAmbiguous;
    matches.front().refusal = kAmbiguous;
  }
  return matches;
}

}  // namespace cenote
