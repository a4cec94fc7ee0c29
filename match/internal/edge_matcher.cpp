#include "cenote/match/internal/edge_matcher.hpp"

#include <tbb/parallel_for.h>

#include <map>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

using Eigen::Vector2d;

struct EdgeSearchConfig {
  double least_wall_height = 1;  // m
  size_t fewest_points = 30;
  size_t most_points = 300;
  double reach = 3;  // m each way, as in Reid (2016)
  double turn = radians(21);
  int shift_steps = 12;  // each way
  int turn_steps = 21;
  double one_place = 1;  // m within which two fits are blended, as those of opposite eaves must be
  double least_error = 0.2;        // m beyond a pixel, for eaves and the image's own errors
  double independent_points = 40;  // that the walls are worth
  double least_share = 0.35;
};
constexpr EdgeSearchConfig kEdgeSearch;

struct EdgeTrial {
  Vector3 change;
  double share = 0;

  // The guess counts as a prior, with the window at three sigmas.
  double log_weight() const {
    const Vector3 window(kEdgeSearch.reach, kEdgeSearch.reach, kEdgeSearch.turn);
    return kEdgeSearch.independent_points * share -
           4.5 * change.cwiseQuotient(window).squaredNorm();
  }
};

std::vector<EdgeTrial> all_trials(const Vector3& step) {
  std::vector<EdgeTrial> trials;
  for (int turn = -kEdgeSearch.turn_steps; turn <= kEdgeSearch.turn_steps; ++turn) {
    for (int y = -kEdgeSearch.shift_steps; y <= kEdgeSearch.shift_steps; ++y) {
      for (int x = -kEdgeSearch.shift_steps; x <= kEdgeSearch.shift_steps; ++x)
        trials.push_back({step.cwiseProduct(Vector3(x, y, turn))});
    }
  }
  return trials;
}

void score(std::vector<EdgeTrial>& trials, const EdgeImage& image, std::span<const Vector2d> walls,
           const Vector2d& pivot, double tolerance) {
  tbb::parallel_for(size_t{0}, trials.size(), [&](size_t i) {
    const Eigen::Matrix2d turn = Eigen::Rotation2Dd(trials[i].change.z()).toRotationMatrix();
    const Vector2d shift = pivot + trials[i].change.head<2>();
    double sum = 0;
    for (const Vector2d& wall : walls)
      sum += 1 / (1 + square(image.distance_at(turn * (wall - pivot) + shift) / tolerance));
    trials[i].share = sum / static_cast<double>(walls.size());
  });
}

}  // namespace

double EdgeImage::distance_at(const Vector2d& in_earth) const {
  const Vector2d pixel = (pixel_from_earth * in_earth).array() + 0.5;
  if (!(pixel.minCoeff() >= 0 && pixel.x() < static_cast<double>(distances.rows()) &&
        pixel.y() < static_cast<double>(distances.cols())))
    return std::numeric_limits<double>::infinity();
  return distances(static_cast<int>(pixel.x()), static_cast<int>(pixel.y()));
}

std::vector<Vector2d> walls_from_above(std::span<const Vector3> points, double cell,
                                       bool is_planar) {
  std::map<std::pair<int64_t, int64_t>, std::vector<Vector3>> columns;
  for (const Vector3& point : points)
    columns[{std::llround(point.x() / cell), std::llround(point.y() / cell)}].push_back(point);
  std::vector<Vector2d> walls;
  for (const auto& [key, column] : columns) {
    Box box;
    Vector3 sum = Vector3::Zero();
    for (const Vector3& point : column) {
      box.extend(point);
      sum += point;
    }
    // A floor under a roof is tall too, but has nothing halfway up.
    const auto is_halfway = [&](const Vector3& point) {
      return std::abs(point.z() - box.center().z()) < box.sizes().z() / 4;
    };
    if (is_planar || (box.sizes().z() >= kEdgeSearch.least_wall_height &&
                      std::ranges::any_of(column, is_halfway)))
      walls.emplace_back(sum.head<2>() / static_cast<double>(column.size()));
  }
  return walls;
}

std::optional<EdgeMatch> match_to_edges(const EdgeImage& image, std::span<const Vector2d> walls,
                                        const Vector2d& pivot) {
  if (walls.size() < kEdgeSearch.fewest_points) return std::nullopt;
  std::vector<Vector2d> few;
  for (size_t i = 0; i < walls.size(); i += walls.size() / kEdgeSearch.most_points + 1)
    few.push_back(walls[i]);
  const double error = image.pixel_size() + kEdgeSearch.least_error;
  const double shift = kEdgeSearch.reach / kEdgeSearch.shift_steps;
  const Vector3 step(shift, shift, kEdgeSearch.turn / kEdgeSearch.turn_steps);
  std::vector<EdgeTrial> trials = all_trials(step);
  score(trials, image, few, pivot, error);
  const EdgeTrial peak = std::ranges::max(trials, {}, &EdgeTrial::log_weight);
  if (peak.share < kEdgeSearch.least_share) return std::nullopt;
  const auto weight_of = [&](const EdgeTrial& each) {
    return std::exp(each.log_weight() - peak.log_weight());
  };

  Vector3 mean = Vector3::Zero();
  double near_weights = 0;
  for (const EdgeTrial& each : trials) {
    if ((each.change - peak.change).head<2>().norm() > kEdgeSearch.one_place) continue;
    near_weights += weight_of(each);
    mean += weight_of(each) * each.change;
  }
  mean /= near_weights;
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  double weights = 0;
  for (const EdgeTrial& each : trials) {
    spread += weight_of(each) * (each.change - mean) * (each.change - mean).transpose();
    weights += weight_of(each);
  }
  spread /= weights;
  spread.diagonal() += Vector3(error, error, step.z()).cwiseAbs2();
  return EdgeMatch{mean, spread, peak.share};
}

}  // namespace cenote
