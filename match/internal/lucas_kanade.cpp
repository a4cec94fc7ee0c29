#include <unordered_map>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/match/internal/scan_matcher.hpp"
#include "cenote/match/internal/voxel_matchers.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"

namespace cenote {
namespace {

constexpr std::array kCellVoxelsByLevel{8.0, 4.0, 2.0};

// Occupancy as a sparse 3D image. Each cell that holds points is a blob around their mean, so that
// the image does not depend on how densely a surface was sampled, or on where the grid lies.
class OccupancyImage {
 public:
  OccupancyImage(const std::vector<Vector3>& occupied, double cell) : cell_(cell) {
    Points points;
    for (const Vector3& point : occupied) points.emplace_back(point.cast<float>());
    for (const Point& point : thinned(points, cell)) {
      const Vector3 at = point.cast<double>() / cell;
      const Voxel nearest = at.array().round().cast<int>();
      for_each_in({nearest - Voxel::Ones(), nearest + Voxel::Ones()}, [&](const Voxel& node) {
        values_[node] += static_cast<float>(std::exp(-(node.cast<double>() - at).squaredNorm()));
      });
    }
    for (auto& [node, value] : values_) value = 1 - std::exp(-value);
  }

  double cell() const { return cell_; }

  std::vector<Vector3> nodes() const {
    std::vector<Vector3> positions;
    for (const auto& [node, value] : values_) positions.emplace_back(node.cast<double>() * cell_);
    return positions;
  }

  double at(const Vector3& point) const {
    const Eigen::Array3d scaled = point / cell_;
    const Voxel low = scaled.floor().cast<int>();
    double sum = 0;
    for_each_in({low, low + Voxel::Ones()}, [&](const Voxel& node) {
      if (const auto found = values_.find(node); found != values_.end())
        sum += found->second * (1 - (scaled - node.cast<double>().array()).abs()).prod();
    });
    return sum;
  }

  Vector3 gradient_at(const Vector3& point) const {
    Vector3 gradient;
    for (int axis = 0; axis < 3; ++axis) {
      const Vector3 step = cell_ * Vector3::Unit(axis);
      gradient[axis] = (at(point + step) - at(point - step)) / (2 * cell_);
    }
    return gradient;
  }

 private:
  double cell_;
  std::unordered_map<Voxel, float, VoxelHash> values_;
};

struct Flow {
  Vector3 pivot;
  Vector6 change;  // with its turn about the pivot
  Vector6 variance;
};

// The motion that brings `moving` onto `fixed`.
Flow flow_between(const OccupancyImage& fixed, const OccupancyImage& moving, const Vector3& pivot,
                  const std::optional<Box>& region, Motion motion) {
  constexpr size_t kMostSamples = 6000;
  constexpr int kMostSteps = 25;
  struct Sample {
    Vector3 arm;
    double value;
    Vector6 jacobian;
  };
  std::vector<Sample> samples;
  Matrix6 hessian = Matrix6::Zero();
  for (const Vector3& node : strided(moving.nodes(), kMostSamples)) {
    if (region && !region->contains(node)) continue;
    const Vector3 gradient = moving.gradient_at(node);
    Sample& sample = samples.emplace_back(Sample{node - pivot, moving.at(node), Vector6::Zero()});
    sample.jacobian << gradient, sample.arm.cross(gradient);
    hessian.noalias() += sample.jacobian * sample.jacobian.transpose();
  }
  const Vector6 mask = mask_of(motion == Motion::free ? Motion::gravity : motion);
  const Pose start = level_pose(pivot, 0);
  const Matrix6 inverse =
      posterior_covariance({start, shift_and_turn(fixed.cell(), 0.1).cwiseProduct(mask)}, hessian);
  Pose warp = start;
  for (int step = 0; step < kMostSteps; ++step) {
    Vector6 sum = Vector6::Zero();
    for (const Sample& sample : samples)
      sum += sample.jacobian * (fixed.at(warp * sample.arm) - sample.value);
    const Vector6 change = inverse * sum;
    warp = warp * perturbed(Pose::Identity(), change).inverse();
    if (change.head<3>().norm() / fixed.cell() + 50 * std::abs(change[5]) < 0.003) break;
  }
  return {pivot, difference(warp, start), inverse.diagonal()};
}

std::vector<Vector3> moved(std::vector<Vector3> points, const Pose& pose) {
  for (Vector3& point : points) point = pose * point;
  return points;
}

std::vector<Vector3> inside(std::vector<Vector3> points, const Box& box) {
  std::erase_if(points, [&](const Vector3& point) { return !box.contains(point); });
  return points;
}

// A region that holds one wall says nothing about shifts along it, so each is weighed by what it
// knows of the coordinate.
double weighted_median(const std::vector<Flow>& flows, int coordinate,
                       const std::function<double(const Flow&)>& value_of) {
  std::vector<std::pair<double, double>> votes;
  double half = 0;
  for (const Flow& flow : flows) {
    if (flow.variance[coordinate] > 0)
      half += votes.emplace_back(value_of(flow), 1 / flow.variance[coordinate]).second / 2;
  }
  std::ranges::sort(votes);
  for (const auto& [value, weight] : votes) {
    if ((half -= weight) <= 0) return value;
  }
  return 0;
}

Vector6 median_about(const Vector3& pivot, const std::vector<Flow>& flows) {
  Vector6 median = Vector6::Zero();
  median[5] = weighted_median(flows, 5, [](const Flow& flow) { return flow.change[5]; });
  for (int axis = 0; axis < 3; ++axis) {
    median[axis] = weighted_median(flows, axis, [&](const Flow& flow) {
      return flow.change[axis] - median[5] * Vector3::UnitZ().cross(flow.pivot - pivot)[axis];
    });
  }
  return median;
}

}  // namespace

Pose lucas_kanade(const Octree& target, const Octree& source, Pose guess, Motion motion) {
  const std::vector<Vector3> fixed = occupied_centres(target);
  const std::vector<Vector3> moving = occupied_centres(source);
  for (const double voxels : kCellVoxelsByLevel) {
    const double cell = voxels * target.resolution();
    guess = perturbed(guess, flow_between({fixed, cell}, {moved(moving, guess), cell},
                                          guess.translation(), std::nullopt, motion)
                                 .change);
  }
  return guess;
}

Pose lucas_kanade_by_regions(const Octree& target, const Octree& source, Pose guess, Motion motion,
                             Random random) {
  constexpr size_t kRegions = 10;
  constexpr size_t kMostDraws = 200;
  constexpr double kRegionVoxels = 40;
  constexpr size_t kFewestOccupied = 30;
  const std::vector<Vector3> fixed = occupied_centres(target);
  const std::vector<Vector3> all_moving = occupied_centres(source);
  for (const double voxels : kCellVoxelsByLevel) {
    const double cell = voxels * target.resolution();
    const std::vector<Vector3> moving = moved(all_moving, guess);
    std::vector<Flow> flows;
    for (size_t draw = 0; draw < kMostDraws && flows.size() < kRegions && !moving.empty(); ++draw) {
      const Vector3& centre = moving[random.index(moving.size())];
      const Box region = grown(Box(centre), kRegionVoxels / 2 * target.resolution());
      const std::vector<Vector3> there = inside(fixed, grown(region, 3 * cell));
      if (inside(there, region).size() < kFewestOccupied) continue;
      flows.push_back(flow_between({there, cell}, {inside(moving, grown(region, 3 * cell)), cell},
                                   centre, region, motion));
    }
    guess = perturbed(guess, median_about(guess.translation(), flows));
  }
  return guess;
}

}  // namespace cenote
