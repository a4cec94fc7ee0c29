#include "cenote/drivers/checks/scan_target.hpp"

#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/config.hpp"

namespace cenote {
namespace {

constexpr MatchStage kWideStage{4, 3, 5};
constexpr MatchStage kCloseStage{2, 0.5, 3};

double resolution_of(const Points& hits) {
  return std::clamp(median_range(hits) / kSampling.voxels_in_a_range, 0.04, 10.0);
}

// A few points from afar would only widen the map.
Points within_reach(Points hits, double resolution) {
  constexpr double kFarthestVoxels = 400;
  std::erase_if(hits,
                [&](const Point& hit) { return !(hit.norm() < kFarthestVoxels * resolution); });
  return hits;
}

}  // namespace

ScanTarget::ScanTarget(const Points& hits, bool is_from_origin)
    : map_(resolution_of(hits)), is_flat_(is_flat(hits)) {
  map_.insert_surface(within_reach(hits, resolution()), Pose::Identity());
  if (is_from_origin) beams_.emplace(hits, Vector3::Zero(), radians(2.5));
  own_share_ = std::max(scored(points_of(hits), Pose::Identity()).inlier_share, 0.1);
}

MatchPoints ScanTarget::points_of(const Points& hits) const {
  return {strided(thinned(within_reach(hits, resolution()), 2 * resolution()),
                  kSampling.matched_points),
          Vector3::Zero()};
}

Alignment ScanTarget::scored(const MatchPoints& points, const Pose& pose) const {
  return align(map_, points, pose, {pose, Vector6::Zero()},
               {kCloseStage.narrowest_window, kCloseStage.tolerance, 1});
}

double ScanTarget::fit_of(const MatchPoints& points, const Alignment& alignment) const {
  constexpr double kConflictWeight = 3;
  const auto conflicts = std::ranges::count_if(points.points, [&](const Point& point) {
    return beams_ && beams_->is_seen_through(alignment.map_from_scan * point.cast<double>());
  });
  return alignment.inlier_share / own_share_ - kConflictWeight * static_cast<double>(conflicts) /
                                                   static_cast<double>(points.points.size() + 1);
}

double ScanTarget::fit_at(const MatchPoints& points, const Pose& pose) const {
  return pose.translation().norm() < 1e4 * resolution() ? fit_of(points, scored(points, pose)) : 0;
}

Alignment ScanTarget::aligned(const MatchPoints& points, const Pose& start) const {
  if (!(start.translation().norm() < 1e4 * resolution())) return {};
  const Vector6 sigma = shift_and_turn(10 * resolution(), radians(20));
  const PosePrior prior{start,
                        sigma.cwiseProduct(mask_of(is_flat_ ? Motion::planar : Motion::free))};
  const Pose near =
      align(map_, points.at_most(points.points.size() / 2), start, prior, kWideStage).map_from_scan;
  return align(map_, points, near, prior, kCloseStage);
}

std::vector<Vector3> ScanTarget::normals_at(const Points& points) const {
  std::vector<Vector3> normals;
  for (const Point& point : within_reach(points, resolution())) {
    if (const std::optional<Plane> plane = map_.plane_near(point.cast<double>()))
      normals.push_back(plane->normal);
  }
  return normals;
}

bool is_in_optical_axes(const Points& hits) {
  return !hits.empty() && std::ranges::all_of(strided(hits, 200), [](const Point& hit) {
    return hit.z() > 0.35 * hit.norm();
  });
}

double median_range(const Points& points, const Vector3& origin) {
  std::vector<double> ranges;
  for (const Point& point : strided(points, 500))
    ranges.push_back((point.cast<double>() - origin).norm());
  return percentile(ranges, 0.5);
}

}  // namespace cenote
