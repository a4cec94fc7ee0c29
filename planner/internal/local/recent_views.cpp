#include "cenote/planner/internal/local/recent_views.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"

namespace cenote {

void RecentViews::add(double time, const Vector3& position, double yaw) {
  constexpr double kMemory = 5;  // s
  poses_.push_back({time, level_pose(position, yaw)});
  while (poses_.front().time < time - kMemory) poses_.pop_front();
}

void RecentViews::move(const Pose& new_from_old) {
  for (StampedPose& each : poses_) each.pose = new_from_old * each.pose;
}

std::optional<Vector3> RecentViews::first_unwatched(const Path& points, double width,
                                                    double range) const {
  constexpr double kBesideShare = 0.1;  // of the range; the robot has as good as been there
  const auto is_watched = [&](const Vector3& point) {
    return std::ranges::any_of(poses_, [&](const StampedPose& each) {
      const Eigen::Vector2d offset = (each.pose.inverse() * point).head<2>();
      const double distance = offset.norm();
      return distance < kBesideShare * range ||
             (distance < range && offset.x() >= distance * std::cos(width / 2));
    });
  };
  const auto found = std::ranges::find_if_not(points, is_watched);
  return found == points.end() ? std::nullopt : std::optional(*found);
}

void RecentViews::archive(Archive& archive) {
  archive.each(poses_, [&](StampedPose& each) { archive(each); });
}

}  // namespace cenote
