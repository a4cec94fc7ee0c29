#include "cenote/planner/internal/local/recent_views.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"
#include "cenote/planner/internal/local/config.hpp"

namespace cenote {

void RecentViews::add(double time, const Vector3& position, double yaw) {
  poses_.push_back({time, level_pose(position, yaw)});
  while (poses_.front().time < time - kYawPlanner.view_memory) poses_.pop_front();
}

void RecentViews::move(const Pose& new_from_old) {
  for (StampedPose& each : poses_) each.pose = new_from_old * each.pose;
}

std::optional<Vector3> RecentViews::first_unwatched(const Path& points, double width, double range,
                                                    const Octree& map) const {
  const auto is_watched = [&](const Vector3& point) {
    return std::any_of(poses_.rbegin(), poses_.rend(), [&](const StampedPose& each) {
      const Eigen::Vector2d offset = (each.pose.inverse() * point).head<2>();
      const double distance = offset.norm();
      return distance < kYawPlanner.beside_share * range ||
             (distance < range && offset.x() >= distance * std::cos(width / 2) &&
              map.is_clear(each.pose.translation(), point, 0.75 * map.resolution(),
                           Unknown::passes));
    });
  };
  const auto found = std::ranges::find_if_not(points, is_watched);
  return found == points.end() ? std::nullopt : std::optional(*found);
}

void RecentViews::archive(Archive& archive) {
  archive.each(poses_, [&](StampedPose& each) { archive(each); });
}

}  // namespace cenote
