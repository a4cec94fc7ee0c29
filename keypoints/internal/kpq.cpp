#include "cenote/keypoints/internal/kpq.hpp"

#include <tbb/parallel_for.h>
#include <Eigen/Eigenvalues>
#include "cenote/core/internal/point_tree.hpp"

namespace cenote {
namespace {

constexpr size_t kLargestPatch = 300;

// Zero for a patch that is sparse, thin or flat: the first two are a scan's edge and not a shape.
double lopsidedness(const std::vector<Vector3>& points, std::span<const size_t> patch) {
  constexpr size_t kSmallestPatch = 12;
  constexpr double kMostRatio = 2;
  constexpr double kLeastRelief = 0.02;  // of the variance along the second axis
  if (patch.size() < kSmallestPatch) return 0;
  Vector3 mean = Vector3::Zero();
  for (const size_t i : patch) mean += points[i] / static_cast<double>(patch.size());
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  for (const size_t i : patch) scatter += (points[i] - mean) * (points[i] - mean).transpose();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
  axes.computeDirect(scatter);
  if (axes.eigenvalues()[0] <= kLeastRelief * axes.eigenvalues()[1]) return 0;
  Box extent;
  for (const size_t i : patch) extent.extend(Vector3(axes.eigenvectors().transpose() * points[i]));
  const double ratio = extent.sizes()[2] / extent.sizes()[1];
  return ratio <= kMostRatio ? ratio : 0;
}

}  // namespace

std::vector<Vector3> kpq_keypoints(const std::vector<Vector3>& points,
                                   std::span<const double> radii) {
  constexpr double kLeastRatio = 1.06;
  const PointTree tree(points);
  std::vector<double> ratios(points.size());
  tbb::parallel_for(size_t{0}, points.size(), [&](size_t i) {
    for (const double radius : radii)
      ratios[i] =
          std::max(ratios[i], lopsidedness(points, tree.nearest(points[i], kLargestPatch, radius)));
  });
  std::vector<size_t> peaks;
  for (size_t i = 0; i < points.size(); ++i) {
    const auto beats_it = [&](size_t other) {
      return std::pair(ratios[other], other) > std::pair(ratios[i], i);
    };
    if (ratios[i] > kLeastRatio &&
        std::ranges::none_of(tree.nearest(points[i], kLargestPatch, 0.6 * radii[0]), beats_it))
      peaks.push_back(i);
  }
  std::ranges::stable_sort(peaks, std::greater(), [&](size_t i) { return ratios[i]; });
  std::vector<Vector3> keypoints;
  for (const size_t i : peaks) keypoints.push_back(points[i]);
  return keypoints;
}

}  // namespace cenote
