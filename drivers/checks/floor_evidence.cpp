#include "cenote/drivers/checks/floor_evidence.hpp"

#include <map>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/scan_target.hpp"
#include "cenote/match/internal/range_image.hpp"

namespace cenote {

Votes level_surfaces(const Points& hits, const Vector3& up) {
  const double slab = std::max(median_range(hits) / 30, 0.05);
  std::map<int64_t, double> counts;  // in slabs that overlap by half
  for (const Point& hit : strided(hits, 500)) {
    const int64_t height = std::llround(up.dot(hit.cast<double>()) / slab);
    if (std::abs(height) < 2) continue;
    ++counts[height];
    ++counts[height + (height > 0 ? 1 : -1)];
  }
  Votes votes;
  for (const auto& [height, count] : counts) {
    double& most = height < 0 ? votes.up : votes.down;
    most = std::max(most, count);
  }
  return votes;
}

Votes edges_of_things(const Points& hits, const Vector3& up) {
  constexpr double kPixel = radians(3);
  const Eigen::Matrix3f level_from_sensor =
      tilted_pose(Vector3::Zero(), 0, up).linear().transpose().cast<float>();
  Points level;
  for (const Point& hit : hits) level.emplace_back(level_from_sensor * hit);
  const RangeImage image(level, Vector3::Zero(), kPixel);
  Votes votes;
  for (const Point& point : strided(level, 2000)) {
    const auto [above, own, below] = image.column_at(point.cast<double>());
    const auto is_edge = [own = own](float beyond, float along) {
      return std::isfinite(beyond) && beyond > 1.3 * own && std::abs(along / own - 1) < 0.05;
    };
    votes.add({is_edge(above, below) ? 1.0 : 0, is_edge(below, above) ? 1.0 : 0});
  }
  return votes;
}

std::optional<Vector3> floor_normal(const Points& hits, const Vector3& up) {
  constexpr size_t kFewestPoints = 15;
  std::vector<Vector3> normals = ScanTarget(hits).normals_at(strided(hits, 200));
  std::erase_if(normals, [&](const Vector3& normal) {
    return std::abs(normal.dot(up)) < std::cos(radians(42));
  });
  for (Vector3& normal : normals) normal *= normal.dot(up) < 0 ? -1 : 1;
  Vector3 best = Vector3::Zero();
  for (const Vector3& normal : normals) {
    Vector3 sum = Vector3::Zero();
    for (const Vector3& other : normals)
      sum += other.dot(normal) > std::cos(radians(4)) ? other : Vector3::Zero();
    if (sum.norm() > best.norm()) best = sum;
  }
  if (best.norm() < static_cast<double>(std::max(kFewestPoints, normals.size() / 2)))
    return std::nullopt;
  return best.normalized();
}

}  // namespace cenote
