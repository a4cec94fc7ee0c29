#include "cenote/match/internal/map_matcher.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/match/internal/map_pair.hpp"
#include "cenote/match/internal/voxel_matchers.hpp"
#include "cenote/octree/internal/isosurface.hpp"

namespace cenote {
namespace {

constexpr size_t kPeaksTried = 6;

bool is_within(const Pose& pose, const Pose& guess, const SearchWindow& window, double resolution) {
  constexpr double kMostTilt = radians(20);
  const Vector3 shift = (pose.translation() - guess.translation()).cwiseAbs();
  const Pose turn = pose * guess.inverse();
  const double slack = 6 * resolution;
  return shift.head<2>().maxCoeff() <= window.horizontal + slack &&
         shift.z() <= window.vertical + slack &&
         std::abs(yaw_of(turn)) <= window.yaw + radians(6) && turn(2, 2) > std::cos(kMostTilt);
}

MapMatch no_match_at(const Pose& guess) {
  MapMatch none;
  none.alignment.map_from_scan = guess;
  none.refusal = "too little overlap";
  return none;
}

Pose refined_by(MatchMethod method, const Octree& target, const Octree& source, const Pose& guess,
                Motion motion, uint64_t seed) {
  if (method == MatchMethod::binned_icp)
    return icp(occupied_centres(target), occupied_centres(source), guess, target.resolution(),
               motion);
  if (method == MatchMethod::isosurface_icp)
    return icp(isosurface_of(target).vertices, isosurface_of(source).vertices, guess,
               target.resolution(), motion);
  if (method == MatchMethod::lucas_kanade) return lucas_kanade(target, source, guess, motion);
  return lucas_kanade_by_regions(target, source, guess, motion, {seed, Stream::regions});
}

}  // namespace

Points seen_from(const Vector3& origin, std::span<const Vector3> points) {
  Points local;
  for (const Vector3& point : points) local.emplace_back((point - origin).cast<float>());
  return local;
}

bool is_same_place(const Pose& one, const Pose& other, double resolution) {
  const Vector6 apart = difference(one, other);
  return apart.head<3>().norm() < 4 * resolution && apart.tail<3>().norm() < radians(4);
}

std::string refusal_of(const Overlap& overlap) {
  constexpr double kLeastAgreement = 0.3;
  constexpr double kMostConflict = 0.1;
  if (overlap.agreement < kLeastAgreement) return "too little overlap";
  if (overlap.conflict_ratio() > kMostConflict) return "surfaces lie in each other's free space";
  return {};
}

std::vector<MapMatch> match_maps(const Octree& target, const Octree& source, const Pose& guess,
                                 const SearchWindow& window, Motion motion) {
  const double resolution = target.resolution();
  const MapPair pair(target, source, guess, motion);
  if (!pair.has_enough_points()) return {no_match_at(guess)};
  const SearchWindow searched{window.horizontal, motion == Motion::planar ? 0 : window.vertical,
                              window.yaw, window.seeks_all_places};
  std::vector<Pose> starts = pair.peaks(guess, searched);
  if (!window.seeks_all_places) starts.resize(std::min(starts.size(), kPeaksTried));
  starts.push_back(guess);

  std::vector<MapMatch> found(starts.size());
  tbb::parallel_for(size_t{0}, starts.size(),
                    [&](size_t i) { found[i] = pair.refined(starts[i], 500); });
  std::erase_if(found, [&](const MapMatch& match) {
    return !is_within(match.alignment.map_from_scan, guess, searched, resolution);
  });
  if (found.empty()) return {no_match_at(guess)};
  return best_of(std::move(found), pair, resolution, window.seeks_all_places);
}

MapMatch match_by(MatchMethod method, const Octree& target, const Octree& source, const Pose& guess,
                  const SearchWindow& window, Motion motion, uint64_t seed) {
  constexpr double kSettledVoxels = 1.5;
  if (method == MatchMethod::search)
    return match_maps(target, source, guess, window, motion).front();
  const MapPair pair(target, source, guess, motion);
  if (!pair.has_enough_points()) return no_match_at(guess);
  const Pose found = method == MatchMethod::point_to_plane
                         ? pair.refined(guess, kThoroughPoints).alignment.map_from_scan
                         : refined_by(method, target, source, guess, motion, seed);
  // The planes say how well the pose is constrained, and whether it has stopped short.
  Alignment alignment = pair.refined(found, 500).alignment;
  const Vector6 rest = difference(std::exchange(alignment.map_from_scan, found), found);
  MapMatch match = pair.judged(alignment);
  if (!match.is_accepted()) return match;
  if (!alignment.unconstrained.empty()) match.refusal = kUnconstrained;
  if (rest.head<3>().norm() > kSettledVoxels * target.resolution() ||
      rest.tail<3>().norm() > radians(2))
    match.refusal = "the surfaces fit better a little way off";
  return match;
}

}  // namespace cenote
