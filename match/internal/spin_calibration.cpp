#include "cenote/match/internal/spin_calibration.hpp"

#include <tbb/parallel_for.h>

#include <Eigen/Eigenvalues>
#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

using HalfTurn = std::vector<SpinBeam>;

Vector3 spin_axis_of(std::span<const SpinBeam> beams) {
  constexpr int kSectors = 12;
  const auto turn_of = [&](const SpinBeam& beam) {
    return Eigen::AngleAxisd((beams[0].hub_from_mount.inverse() * beam.hub_from_mount).linear());
  };
  const auto quarter =
      std::ranges::find_if(beams, [&](const SpinBeam& beam) { return turn_of(beam).angle() > 1; });
  if (quarter == beams.end()) throw InputError("its laser does not spin");
  Vector3 axis = turn_of(*quarter).axis();
  if (std::abs(axis.z()) > 0.7)
    throw InputError("its laser turns within its own plane, so it does not spin");
  std::array<bool, kSectors> is_visited{};
  for (const SpinBeam& beam : beams) {
    const Eigen::AngleAxisd turn = turn_of(beam);
    const double share = turn.angle() * (turn.axis().dot(axis) < 0 ? -1 : 1) / (2 * kPi) + 1;
    is_visited[static_cast<size_t>(share * kSectors) % kSectors] = true;
  }
  if (std::ranges::count(is_visited, true) < kSectors * 3 / 4)
    throw InputError(
        "its laser makes less than three quarters of a turn, so it sees too little twice");
  return axis;
}

// How far one point is from the surface that the other half-turn saw there.
struct Gap {
  double size = 0;
  Vector6 jacobian = Vector6::Zero();
  size_t slice = 0;  // by distance
};

// Returns nothing unless the points are flat, and spread both ways.
std::optional<Vector3> normal_of(const std::vector<Vector3>& points, std::span<const size_t> chosen,
                                 const Vector3& mean) {
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  for (const size_t i : chosen) scatter += (points[i] - mean) * (points[i] - mean).transpose();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
  const Vector3 sizes = axes.computeDirect(scatter).eigenvalues();
  if (sizes[0] > 0.05 * sizes[1] || sizes[1] < 0.1 * sizes[2]) return std::nullopt;
  return axes.eigenvectors().col(0);
}

void add_gaps(const HalfTurn& own, const HalfTurn& other, const Pose& mount,
              std::vector<Gap>& gaps) {
  constexpr size_t kTried = 3000;
  constexpr size_t kNeighbours = 40;
  constexpr double kReach = 0.25;  // of the range
  std::vector<Vector3> points;
  for (const SpinBeam& beam : other) points.push_back(beam.hub_from_mount * (mount * beam.point));
  const PointTree tree(points);
  const HalfTurn tried = strided(own, kTried);
  std::vector<std::optional<Gap>> found(tried.size());
  tbb::parallel_for(size_t{0}, tried.size(), [&](size_t i) {
    const double range = tried[i].point.norm();
    const Vector3 point = tried[i].hub_from_mount * (mount * tried[i].point);
    const std::vector<size_t> near = tree.nearest(point, kNeighbours, kReach * range);
    if (near.size() < kNeighbours) return;
    Vector3 mean = Vector3::Zero();
    for (const size_t each : near) mean += points[each] / kNeighbours;
    const std::optional<Vector3> normal = normal_of(points, near, mean);
    if (!normal) return;
    const auto jacobian_of = [&](const SpinBeam& beam) {
      const Vector3 in_mount = beam.hub_from_mount.linear().transpose() * *normal;
      return (Vector6() << in_mount, (mount.linear() * beam.point).cross(in_mount)).finished();
    };
    Gap gap{normal->dot(point - mean), jacobian_of(tried[i]),
            static_cast<size_t>(std::clamp(std::log2(range) + 1, 0.0, 5.0))};
    for (const size_t each : near) gap.jacobian -= jacobian_of(other[each]) / kNeighbours;
    found[i] = gap;
  });
  for (const std::optional<Gap>& gap : found) {
    if (gap) gaps.push_back(*gap);
  }
}

double median_size(const std::vector<Gap>& gaps) {
  std::vector<double> sizes;
  for (const Gap& gap : gaps) sizes.push_back(std::abs(gap.size));
  return percentile(sizes, 0.5);
}

// One Gauss-Newton step. Near surfaces have the most points but far ones show the turns, so each
// slice is divided by the root of its count.
void improve(SpinCalibration& result, const std::vector<Gap>& gaps) {
  constexpr double kGapsForEachIndependent = 10;  // Neighbours share their planes.
  std::array<double, 6> in_slice{};
  for (const Gap& gap : gaps) ++in_slice[gap.slice];
  const double sigma = 1.5 * median_size(gaps) + 1e-4;
  Matrix6 observable = Matrix6::Identity();
  observable.topLeftCorner<3, 3>() -= result.axis * result.axis.transpose();
  observable.bottomRightCorner<3, 3>() = observable.topLeftCorner<3, 3>();
  Matrix6 information = Matrix6::Identity();
  Vector6 gradient = Vector6::Zero();
  for (const Gap& gap : gaps) {
    const double weight =
        std::sqrt(std::ranges::max(in_slice) / std::max(in_slice[gap.slice], 50.0)) /
        kGapsForEachIndependent / (square(sigma) + square(gap.size / 3));
    const Vector6 jacobian = observable * gap.jacobian;
    information.noalias() += weight * jacobian * jacobian.transpose();
    gradient += weight * gap.size * jacobian;
  }
  const Matrix6 covariance = observable * inverse_of(information) * observable;
  result.mount_from_laser = perturbed(result.mount_from_laser, -covariance * gradient);
  result.shift_sigma = std::sqrt(covariance.diagonal().head<3>().maxCoeff());
  result.turn_sigma = std::sqrt(covariance.diagonal().tail<3>().maxCoeff());
}

}  // namespace

SpinCalibration calibrate_spin(std::span<const SpinBeam> beams) {
  constexpr int kRounds = 12;
  constexpr size_t kFewestGaps = 300;
  constexpr double kWidestGap = 0.03;  // m
  // Along a sweep the beams are far closer than between sweeps, and planes need both.
  constexpr double kBeamSpacing = radians(1.4);
  if (beams.empty()) throw InputError("its laser has no returns");
  SpinCalibration result;
  result.axis = spin_axis_of(beams);
  std::array<HalfTurn, 2> halves;
  Vector3 last = Vector3::Zero();
  for (const SpinBeam& beam : beams) {
    if ((beam.point.normalized() - last).norm() < kBeamSpacing) continue;
    last = beam.point.normalized();
    halves[beam.point.cross(result.axis).z() > 0 ? 1 : 0].push_back(beam);
  }
  for (int round = 0; round <= kRounds; ++round) {
    std::vector<Gap> gaps;
    add_gaps(halves[0], halves[1], result.mount_from_laser, gaps);
    add_gaps(halves[1], halves[0], result.mount_from_laser, gaps);
    if (gaps.size() < kFewestGaps) {
      result.refusal = "the two half-turns share too few flat surfaces";
      return result;
    }
    result.gap_after = median_size(gaps);
    if (round == 0) result.gap_before = result.gap_after;
    if (round < kRounds) improve(result, gaps);
  }
  if (result.gap_after > kWidestGap) {
    result.refusal = "the two half-turns still disagree; did the vehicle stand still?";
  } else if (result.shift_sigma > 0.005 || result.turn_sigma > radians(0.1)) {
    result.refusal = "these surroundings do not show every offset; try a room with corners";
  }
  return result;
}

}  // namespace cenote
