#include "cenote/match/internal/scan_matcher.hpp"

#include <tbb/parallel_for.h>

#include <tbb/parallel_invoke.h>
#include <utility>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

constexpr double kLeastSigma = 0.1;  // voxels; no plane is trusted more than this
constexpr double kOutlierSigmas = 3;

// A point, with what the map has near it.
struct Pair {
  Vector3 point;  // in the scan's frame
  std::optional<Voxel> paired_in = std::nullopt;
  LocalShape shape = {};
};

// Sums are taken task by task and then in order, so that they do not depend on the threads.
constexpr size_t kPointsInATask = 50;

size_t tasks_for(std::span<const Pair> pairs) {
  return (pairs.size() + kPointsInATask - 1) / kPointsInATask;
}

template <typename Work>
void for_each_task(std::span<Pair> pairs, Work&& work) {
  constexpr size_t kFewestWorthSharing = 3;
  const auto do_task = [&](size_t task) {
    const std::span rest = pairs.subspan(task * kPointsInATask);
    work(task, rest.first(std::min(kPointsInATask, rest.size())));
  };
  if (tasks_for(pairs) > kFewestWorthSharing)
    return tbb::parallel_for(size_t{0}, tasks_for(pairs), do_task);
  for (size_t task = 0; task < tasks_for(pairs); ++task) do_task(task);
}

// A point that is still in the same voxel has the same windows around it, and keeps its planes.
void pair_with_planes(const Octree& map, std::span<Pair> pairs, const Pose& map_from_scan,
                      const PlaneSearch& search) {
  for (Pair& pair : pairs) {
    const Vector3 place = map_from_scan * pair.point;
    const Voxel voxel = map.voxel_at(place);
    if (std::exchange(pair.paired_in, voxel) != voxel) pair.shape = local_shape(map, place, search);
  }
}

struct NormalEquations {
  Matrix6 information = Matrix6::Zero();
  Vector6 gradient = Vector6::Zero();
  // Weighted sums of 1, p and p p', where the weight is the information that errors in the normal
  // would supply by chance.
  Eigen::Matrix4d chance = Eigen::Matrix4d::Zero();
  double cost = 0;
  size_t planes = 0;
  size_t on_flat = 0;
  size_t inliers = 0;
};

NormalEquations linearise(std::span<const Pair> pairs, const Pose& map_from_scan, double resolution,
                          double tolerance) {
  NormalEquations sums;
  for (const auto& [point, paired_in, shape] : pairs) {
    const Vector3 arm = map_from_scan.linear() * point;
    for (const Plane& plane : std::span(shape.planes).first(shape.count)) {
      const double residual = plane.normal.dot(arm + (map_from_scan.translation() - plane.point));
      const double variance = plane.variance + square(kLeastSigma * resolution);
      const double outlier_scale =
          square(kOutlierSigmas) * variance + square(tolerance * resolution);
      const double excess = square(residual) / outlier_scale;
      // Cauchy's weight, on planes whose own thickness matters less while the pose is far off.
      const double weight = square(kOutlierSigmas) / (outlier_scale * (1 + excess));
      Vector6 jacobian;
      jacobian << plane.normal, arm.cross(plane.normal);
      sums.information.noalias() += (weight * jacobian) * jacobian.transpose();
      sums.gradient += weight * residual * jacobian;
      const Eigen::Vector4d lifted = arm.homogeneous();
      sums.chance.noalias() += (weight * plane.normal_variance * lifted) * lifted.transpose();
      sums.cost += square(kOutlierSigmas) * excess / (1 + excess);
      ++sums.planes;
      sums.on_flat += shape.is_flat ? 1 : 0;
      sums.inliers += shape.is_flat && excess < 2 ? 1 : 0;
    }
  }
  return sums;
}

NormalEquations total_of(std::span<const NormalEquations> parts, double trust) {
  NormalEquations sums;
  for (const auto& [information, gradient, chance, cost, planes, on_flat, inliers] : parts)
    sums = {sums.information + information, sums.gradient + gradient,
            sums.chance + chance,           sums.cost + cost,
            sums.planes + planes,           sums.on_flat + on_flat,
            sums.inliers + inliers};
  // Neighbouring points share the errors of the map, so beyond some number more of them add
  // nothing.
  constexpr double kIndependentPairs = 150;
  const double share =
      trust * std::min(1.0, kIndependentPairs / static_cast<double>(sums.planes + 1));
  sums.information *= share;
  sums.gradient *= share;
  sums.chance *= share;
  return sums;
}

Matrix6 chance_information(const Eigen::Matrix4d& sums) {
  const Eigen::Matrix3d second = sums.topLeftCorner<3, 3>();
  const Eigen::Matrix3d first = cross_matrix(sums.col(3).head<3>());
  Matrix6 information;
  information << sums(3, 3) * Eigen::Matrix3d::Identity(), -first, first,
      second.trace() * Eigen::Matrix3d::Identity() - second;
  return information;
}

// The points on flat surfaces that a change of the pose would move almost straight off them.
size_t count_facing(std::span<const Pair> pairs, const Pose& map_from_scan, const Vector6& change) {
  constexpr double kLeastCosine = 0.5;
  return std::ranges::count_if(pairs, [&](const Pair& pair) {
    const Vector3 move =
        change.head<3>() + change.tail<3>().cross(map_from_scan.linear() * pair.point);
    return pair.shape.is_flat &&
           std::abs(pair.shape.planes[0].normal.dot(move)) > kLeastCosine * move.norm();
  });
}

// Noisy normals make even a smooth corridor seem to constrain its length. Removes each direction
// whose information is no more than chance would give, and returns those directions. A filter adds
// up whatever gets through from every scan, so for it a weak direction also needs surfaces that
// face that way.
std::vector<Vector6> drop_unconstrained(NormalEquations& sums, std::span<const Pair> pairs,
                                        const Pose& pose, const PosePrior& prior, double reach) {
  constexpr double kSignalOverChance = 1.5;
  constexpr double kSureSignal = 4;
  constexpr size_t kFewestFacing = 3;
  const Vector6 estimated = estimated_mask(prior);
  Vector6 scale = estimated;  // Makes turns comparable with shifts.
  scale.tail<3>() /= reach;
  Matrix6 scaled = scale.asDiagonal() * sums.information * scale.asDiagonal();
  scaled.diagonal() -= (Vector6::Ones() - estimated) * (1 + scaled.trace());
  const Matrix6 chance = chance_information(sums.chance);
  const auto [values, vectors] = eigensystem_of(scaled);

  std::vector<Vector6> dropped;
  Matrix6 kept = Matrix6::Identity();
  for (int i = 6 - static_cast<int>(estimated.sum()); i < 6; ++i) {
    const Vector6 direction = scale.cwiseProduct(vectors.col(i));
    const double signal = (values[i] - 1e-9) / direction.dot(chance * direction);
    if (prior.covariance
            ? signal > kSureSignal || count_facing(pairs, pose, direction) >= kFewestFacing
            : signal > kSignalOverChance)
      continue;
    dropped.push_back(direction.normalized());
    Vector6 dual = vectors.col(i);
    dual.tail<3>() *= reach;
    kept -= dual * direction.transpose();
  }
  sums.information = kept * sums.information * kept.transpose();
  sums.gradient = kept * sums.gradient;
  return dropped;
}

Matrix6 prior_information(const PosePrior& prior) {
  if (prior.covariance) return inverse_of(*prior.covariance);
  return Vector6((prior.sigma.array() > 0).select(prior.sigma.array().square().inverse(), 1))
      .asDiagonal();
}

// In a corridor only a few voxels wide, every window holds parts of several walls. They look like
// lumps, or in a wide window like planes across it, and move along with the sensor.
bool is_cramped(std::span<const Point> points, double resolution) {
  constexpr double kNarrowestVoxels = 6;  // from the scene's long axis, for half of the points
  Eigen::Matrix2f second = Eigen::Matrix2f::Zero();
  for (const Point& point : points) second += point.head<2>() * point.head<2>().transpose();
  const float heading = std::atan2(2 * second(0, 1), second(0, 0) - second(1, 1)) / 2;
  const Point across(-std::sin(heading), std::cos(heading), 0);
  return 2 * std::ranges::count_if(points,
                                   [&](const Point& point) {
                                     return std::abs(across.dot(point)) <
                                            kNarrowestVoxels * resolution;
                                   }) >
         std::ssize(points);
}

double rms_range(std::span<const Point> points) {
  double sum = 0;
  for (const Point& point : points) sum += point.squaredNorm();
  return std::sqrt(sum / static_cast<double>(points.size()));
}

}  // namespace

Matrix6 posterior_covariance(const PosePrior& prior, const Matrix6& information) {
  const Matrix6 mask = estimated_mask(prior).asDiagonal();
  return mask * inverse_of(mask * information * mask + prior_information(prior)) * mask;
}

MatchPoints MatchPoints::at_most(size_t count) const { return {strided(points, count), viewpoint}; }

Alignment align(const Octree& map, const MatchPoints& scan, const Pose& start,
                const PosePrior& prior, const MatchStage& stage) {
  constexpr int kStepsInARound = 3;
  constexpr double kTrustedReachVoxels = 18;
  const Points& points = scan.points;
  const double resolution = map.resolution();
  const double settled = (0.05 + 0.1 * stage.tolerance) * resolution;
  const auto count = static_cast<double>(std::max<size_t>(points.size(), 1));
  const double reach = points.empty() ? resolution : std::max(rms_range(points), resolution);
  const auto size_of = [&](const Vector6& change) {
    return change.head<3>().norm() + reach * change.tail<3>().norm();
  };

  // The edge of a camera's view cuts across the map nearby, and a corner that is cut off there
  // looks like a lump that holds the camera back.
  // Its points are dense enough to need no wider window, which would slant across the ends of
  // walls.
  const bool is_camera = is_narrow(scan);
  PlaneSearch search{stage.narrowest_window, (is_camera ? 1 : 2) * stage.narrowest_window,
                     is_flat(points), is_camera || is_cramped(points, resolution)};

  Alignment result;
  result.trust = std::min(1.0, std::pow(reach / (kTrustedReachVoxels * resolution), 4));
  Pose& pose = result.map_from_scan = start;
  std::vector<Pair> pairs;
  pairs.reserve(points.size());
  for (const Point& point : points) pairs.push_back({point.cast<double>()});
  std::vector<NormalEquations> parts(tasks_for(pairs));
  for (int round = 0; round < stage.most_rounds && !result.converged; ++round) {
    const Pose paired_at = pose;
    if (scan.viewpoint) search.viewpoint = pose * *scan.viewpoint;
    for (int step = 0; step < kStepsInARound; ++step) {
      for_each_task(pairs, [&](size_t task, std::span<Pair> own) {
        if (step == 0) pair_with_planes(map, own, pose, search);
        parts[task] = linearise(own, pose, resolution, stage.tolerance);
      });
      NormalEquations sums = total_of(parts, result.trust);
      result.unconstrained = drop_unconstrained(sums, pairs, pose, prior, reach);
      result.information = sums.information;
      result.paired_share = static_cast<double>(sums.on_flat) / count;
      result.inlier_share = static_cast<double>(sums.inliers) / count;
      result.mean_cost = sums.cost / static_cast<double>(std::max<size_t>(sums.planes, 1));
      const Vector6 pull = prior_information(prior) * difference(pose, prior.pose);
      const Vector6 change =
          -posterior_covariance(prior, sums.information) * (sums.gradient + pull);
      pose = perturbed(pose, change);
      if (size_of(change) < settled / 4) break;
    }
    result.converged = size_of(difference(pose, paired_at)) < settled;
  }
  return result;
}

// A wide window can pair a point with the wrong wall, and some wrong place always overlaps the map
// more, so the coarse result must be both plausible and better to be used.
Alignment align_from_afar(const Octree& map, const MatchPoints& scan, const PosePrior& prior) {
  constexpr size_t kCoarsePoints = 300;
  constexpr double kLooser = 4;
  constexpr double kBetterStart = 0.01;  // in inlier share
  constexpr double kOdometrySlipped = 0.08;

  const MatchPoints few = scan.at_most(kCoarsePoints);
  const bool is_surer_than_the_view =
      is_narrow(few) && prior.sigma.head<3>().maxCoeff() < map.resolution() / 2;
  if (is_surer_than_the_view || is_cramped(few.points, map.resolution()))
    return align(map, scan, prior.pose, prior, kFineStage);
  const PosePrior loose{prior.pose, kLooser * prior.sigma};
  Alignment from_afar;
  Alignment from_prior;
  tbb::parallel_invoke(
      [&] {
        const Pose rough = align(map, few, prior.pose, loose, kCoarseStage).map_from_scan;
        from_afar = align(map, few, rough, loose, kBriefStage);
      },
      [&] { from_prior = align(map, few, prior.pose, prior, kBriefStage); });
  const double evidence = from_prior.trust * static_cast<double>(few.points.size()) / kCoarsePoints;
  const bool is_plausible =
      squared_sigmas(difference(from_afar.map_from_scan, prior.pose), loose.sigma) < 9;
  const double gain =
      is_plausible ? evidence * (from_afar.inlier_share - from_prior.inlier_share) : 0;
  return align(map, scan, (gain > kBetterStart ? from_afar : from_prior).map_from_scan,
               gain > kOdometrySlipped ? loose : prior, kFineStage);
}

Alignment align_by_trials(const Octree& map, const MatchPoints& scan, const PosePrior& prior,
                          const Pose& before) {
  constexpr size_t kTrialPoints = 200;
  constexpr std::array kNarrowing{MatchStage{6, 3, 6}, MatchStage{3, 1, 3}, kFineStage};
  constexpr MatchStage kThoroughStage{2, 0, 8};
  constexpr double kInliersForASigma = 0.01;
  const MatchPoints few = scan.at_most(kTrialPoints);
  std::array<Alignment, 2> trials;
  trials[0].map_from_scan = prior.pose;
  trials[1].map_from_scan = before;
  tbb::parallel_for(size_t{0}, trials.size(), [&](size_t i) {
    for (const MatchStage& stage : kNarrowing)
      trials[i] = align(map, few, trials[i].map_from_scan, prior, stage);
  });
  const Alignment& best = *std::ranges::max_element(trials, {}, [&](const Alignment& trial) {
    return trial.inlier_share -
           kInliersForASigma *
               squared_sigmas(difference(trial.map_from_scan, prior.pose), prior.sigma);
  });
  return align(map, scan, best.map_from_scan, prior, kThoroughStage);
}

bool is_narrow(const MatchPoints& scan) {
  if (!scan.viewpoint || scan.points.empty()) return false;
  Points beams = strided(scan.points, 100);
  for (Point& beam : beams) beam = (beam - scan.viewpoint->cast<float>()).normalized();
  const auto farthest_from = [&](const Point& beam) {
    return std::ranges::min(beams, {}, [&](const Point& other) { return other.dot(beam); });
  };
  const Point edge = farthest_from(beams.front());
  return edge.dot(farthest_from(edge)) > std::cos(radians(120));
}

bool is_flat(std::span<const Point> points) {
  constexpr float kThickest = 0.01F;  // m
  return !points.empty() && std::ranges::all_of(points, [&](const Point& point) {
    return std::abs(point.z() - points.front().z()) < kThickest;
  });
}

}  // namespace cenote
