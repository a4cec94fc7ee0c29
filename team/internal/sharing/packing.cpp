#include "cenote/team/internal/sharing/packing.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/brick.hpp"
#include "cenote/team/internal/sharing/cell_coding.hpp"
#include "cenote/team/internal/sharing/messages.hpp"

namespace cenote::team {
namespace {

bool is_from_flat_scans(std::span<const Keyframe> keyframes, Motion motion) {
  return motion == Motion::planar && std::ranges::all_of(keyframes, [&](const Keyframe& each) {
           const Points points = each.observation->for_matching(100).points;
           return points.empty() || is_flat(points);
         });
}

double view_radius_of(std::span<const Keyframe> keyframes) {
  std::vector<double> ranges;
  for (const Keyframe& each : keyframes) {
    for (const Point& hit : strided(each.observation->scan.read()->hits, 100))
      ranges.push_back(hit.norm());
  }
  return percentile(ranges, 0.75);
}

Cells cells_within(double range, std::span<const Keyframe> keyframes, const Pose& submap_from_own,
                   const Basis& basis) {
  const bool flat = is_from_flat_scans(keyframes, basis.motion);
  Octree map(basis.resolution);
  for (const Keyframe& each : keyframes) {
    Pose pose = submap_from_own * each.map_from_sensor();
    const auto scan = each.observation->scan.read();
    const Points& hits = scan->hits;
    // Several 2D lasers may be at different heights.
    if (flat && !hits.empty())
      pose.translation().z() += basis.resolution / 2 - (pose * hits.front().cast<double>()).z();
    map.insert(*scan, pose, range);
    map.insert_surface(hits, pose);
  }
  return cells_of(map, flat);
}

}  // namespace

Pose frame_amid(std::span<const Keyframe> keyframes, const Basis& basis) {
  const Keyframe& middle = keyframes[keyframes.size() / 2];
  const double block = kBrickSide * basis.resolution;
  Pose frame(Eigen::Translation3d(
      (middle.map_from_body.translation() / block).array().round().matrix() * block));
  // A planar graph leaves heights as they are, so they must be from a level that all robots share.
  if (is_from_flat_scans(keyframes, basis.motion)) {
    const double height = middle.map_from_sensor().translation().z();
    frame.translation().z() = std::floor(height / basis.resolution) * basis.resolution;
  } else if (basis.motion == Motion::planar) {
    frame.translation().z() = 0;
  } else if (basis.motion == Motion::free) {
    // The robot's own frame may lean, but on average the robot does not.
    Vector3 up = Vector3::Zero();
    for (const Keyframe& each : keyframes) up += each.map_from_body.linear().col(2);
    const Vector3 axis = Vector3::UnitZ().cross(up);
    frame.linear() =
        Eigen::AngleAxisd(axis.isZero() ? 0 : std::atan2(axis.norm(), up.z()), axis.normalized())
            .toRotationMatrix();
  }
  return frame;
}

Package package_of(std::span<const Keyframe> keyframes, const Pose& own_from_submap,
                   const Basis& basis) {
  constexpr double kRangeVoxels = 200;
  constexpr size_t kPathPoints = 6;
  const Pose submap_from_own = own_from_submap.inverse();
  double range = kRangeVoxels * basis.resolution;
  Package package;
  for (; !package.cells; range /= 2) {
    const Cells cells = cells_within(range, keyframes, submap_from_own, basis);
    std::string bytes = packed(cells);
    if (bytes.size() > kLargestMessage / 2) continue;
    package.cells = std::make_shared<const std::string>(std::move(bytes));
    package.summary.signature = signature_of(map_of(cells, basis.resolution));
  }
  Points path;
  for (const Keyframe& each : keyframes)
    path.emplace_back((submap_from_own * each.map_from_body.translation()).cast<float>());
  package.summary.path = strided(path, kPathPoints - 1);
  package.summary.path.push_back(path.back());
  package.summary.view_radius = static_cast<float>(std::clamp(
      view_radius_of(keyframes), 30 * basis.resolution, kRangeVoxels * basis.resolution));
  return package;
}

}  // namespace cenote::team
