#include "cenote/match/internal/objects.hpp"

#include <map>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

constexpr double kLeastHeight = 0.15;  // m above the ground

using GroundTile = std::pair<int, int>;  // of a square metre

GroundTile tile_under(const Vector3& point) {
  return {static_cast<int>(std::floor(point.x())), static_cast<int>(std::floor(point.y()))};
}

std::map<GroundTile, Vector3> lowest_points(std::span<const Vector3> points) {
  std::map<GroundTile, Vector3> lowest;
  for (const Vector3& point : points) {
    Vector3& held = lowest.try_emplace(tile_under(point), point).first->second;
    if (point.z() < held.z()) held = point;
  }
  return lowest;
}

// The plane through three of the lowest points that most of the others lie near, refitted to those.
Pose ground_under(std::span<const Vector3> points) {
  constexpr int kDraws = 200;
  constexpr double kRoughness = 0.3;  // m
  std::vector<Vector3> lowest;
  for (const auto& entry : lowest_points(points)) lowest.push_back(entry.second);
  Random random(0, Stream::regions);
  std::vector<Vector3> best;
  for (int draw = 0; draw < kDraws && !lowest.empty(); ++draw) {
    std::array<Vector3, 3> corners;
    for (Vector3& corner : corners) corner = lowest[random.index(lowest.size())];
    const Vector3 normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalized();
    if (std::abs(normal.z()) < std::cos(radians(30))) continue;
    std::vector<Vector3> near;
    std::ranges::copy_if(lowest, std::back_inserter(near), [&](const Vector3& point) {
      return std::abs(normal.dot(point - corners[0])) < kRoughness;
    });
    if (near.size() > best.size()) best = std::move(near);
  }
  Eigen::Matrix3d squares = 1e-9 * Eigen::Matrix3d::Identity();
  Vector3 heights = Vector3::Zero();
  for (const Vector3& point : best) {
    const Vector3 terms(point.x(), point.y(), 1);
    squares += terms * terms.transpose();
    heights += terms * point.z();
  }
  const Vector3 plane = squares.inverse() * heights;  // slopes along x and y, and the height
  const Vector3 up(-plane.x(), -plane.y(), 1);
  return Eigen::Translation3d(0, 0, plane.z()) *
         Eigen::AngleAxisd(std::atan(plane.head<2>().norm()),
                           Vector3::UnitZ().cross(up).normalized());
}

// Flattened onto the ground. The ground near each is the median of the lowest points around it.
std::vector<Vector3> standing_points(std::span<const Vector3> points) {
  constexpr int kReach = 2;  // tiles
  const std::map<GroundTile, Vector3> lowest = lowest_points(points);
  std::map<GroundTile, double> ground;
  for (const auto& [tile, point] : lowest) {
    std::vector<double> heights;
    for (int x = tile.first - kReach; x <= tile.first + kReach; ++x) {
      for (auto each = lowest.lower_bound({x, tile.second - kReach});
           each != lowest.end() && each->first <= GroundTile(x, tile.second + kReach); ++each)
        heights.push_back(each->second.z());
    }
    ground[tile] = percentile(heights, 0.5);
  }
  Points standing;
  for (const Vector3& point : points) {
    if (point.z() > ground.at(tile_under(point)) + kLeastHeight)
      standing.emplace_back(Vector3(point.x(), point.y(), 0).cast<float>());
  }
  std::vector<Vector3> flattened;
  for (const Point& point : thinned(standing, 0.05)) flattened.emplace_back(point.cast<double>());
  return flattened;
}

std::vector<std::vector<Vector3>> clusters_of(const std::vector<Vector3>& points) {
  constexpr double kWidestGap = 0.45;  // m
  const PointTree tree(points);
  std::vector<bool> is_taken(points.size());
  std::vector<std::vector<Vector3>> clusters;
  for (size_t first = 0; first < points.size(); ++first) {
    if (is_taken[first]) continue;
    is_taken[first] = true;
    std::vector<Vector3>& cluster = clusters.emplace_back(1, points[first]);
    for (size_t next = 0; next < cluster.size(); ++next) {
      for (const size_t near : tree.nearest(cluster[next], 60, kWidestGap)) {
        if (!is_taken[near]) cluster.push_back(points[near]);
        is_taken[near] = true;
      }
    }
  }
  return clusters;
}

// From the ground only an object's near side shows, so the mean of its points lies too near. The
// two points that are farthest apart span it from any side.
Object object_from(const std::vector<Vector3>& cluster) {
  const std::vector<Vector3> points = strided(cluster, 400);
  Object object{points.front().head<2>()};
  for (const Vector3& one : points) {
    for (const Vector3& other : points) {
      if ((one - other).squaredNorm() > square(object.size))
        object = {(one + other).head<2>() / 2, (one - other).norm()};
    }
  }
  return object;
}

}  // namespace

ObjectView objects_in(std::span<const Point> points) {
  constexpr size_t kFewestPoints = 6;
  constexpr double kSmallest = 0.25;  // m
  constexpr double kLargest = 4;      // anything wider shows only in part
  std::vector<Vector3> levelled;
  for (const Point& point : points) levelled.emplace_back(point.cast<double>());
  ObjectView view{ground_under(levelled), {}};
  const Pose ground_from_own = view.own_from_ground.inverse();
  for (Vector3& point : levelled) point = ground_from_own * point;
  std::vector<std::vector<Vector3>> clusters = clusters_of(standing_points(levelled));
  std::ranges::stable_sort(clusters, std::greater(), &std::vector<Vector3>::size);
  for (const std::vector<Vector3>& cluster : clusters) {
    if (cluster.size() < kFewestPoints) break;
    const Object object = object_from(cluster);
    if (object.size >= kSmallest && object.size <= kLargest) view.objects.push_back(object);
  }
  return view;
}

}  // namespace cenote
