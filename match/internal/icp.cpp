#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/match/internal/scan_matcher.hpp"
#include "cenote/match/internal/voxel_matchers.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {

Pose icp(const std::vector<Vector3>& target, const std::vector<Vector3>& source, Pose guess,
         double voxel, Motion motion) {
  constexpr size_t kMostPoints = 5000;
  constexpr int kMostRounds = 30;
  const PointTree tree(target);
  const std::vector<Vector3> points = strided(source, kMostPoints);
  std::vector<std::vector<size_t>> partners(points.size());
  for (const double cap_voxels : {10.0, 4.0, 2.0}) {
    for (int round = 0; round < kMostRounds; ++round) {
      tbb::parallel_for(size_t{0}, points.size(), [&](size_t i) {
        partners[i] = tree.nearest(guess * points[i], 1, cap_voxels * voxel);
      });
      Matrix6 information = Matrix6::Zero();
      Vector6 gradient = Vector6::Zero();
      for (size_t i = 0; i < points.size(); ++i) {
        if (partners[i].empty()) continue;
        Eigen::Matrix<double, 3, 6> jacobian;
        jacobian << Eigen::Matrix3d::Identity(), -cross_matrix(guess.linear() * points[i]);
        information.noalias() += jacobian.transpose() * jacobian;
        gradient += jacobian.transpose() * (guess * points[i] - target[partners[i][0]]);
      }
      const Vector6 change =
          -posterior_covariance({guess, mask_of(motion)}, information) * gradient;
      guess = perturbed(guess, change);
      if (change.head<3>().norm() / voxel + 100 * change.tail<3>().norm() < 0.01) break;
    }
  }
  return guess;
}

std::vector<Vector3> occupied_centres(const Octree& map) {
  std::vector<Vector3> centres;
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    if (evidence < 0) return;
    for_each_in({corner, corner + Voxel::Constant(size - 1)},
                [&](const Voxel& voxel) { centres.push_back(map.centre_of(voxel)); });
  });
  return centres;
}

double match_score(const Octree& target, const Octree& source, const Pose& target_from_source) {
  double score = 0;
  source.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    const double own = probability_of(evidence);
    for_each_in({corner, corner + Voxel::Constant(size - 1)}, [&](const Voxel& voxel) {
      const Evidence there =
          target.evidence(target.voxel_at(target_from_source * source.centre_of(voxel)));
      if (there != 0) score += std::log(2 * std::lerp(1 - own, own, probability_of(there)));
    });
  });
  return score;
}

}  // namespace cenote
