#include "cenote/filter/internal/localization/prior_map.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/readings/robot_motion.hpp"

namespace cenote {

std::optional<size_t> PriorMap::number_of(const std::string& id) const {
  const size_t number = std::ranges::find(ids, id) - ids.begin();
  return number < ids.size() ? std::optional(number) : std::nullopt;
}

std::vector<Eigen::Index> rows_of_landmarks(const std::vector<size_t>& landmarks) {
  std::vector<Eigen::Index> rows;
  for (const size_t each : landmarks) {
    for (size_t axis = 0; axis < 3; ++axis)
      rows.push_back(static_cast<Eigen::Index>(3 * each + axis));
  }
  return rows;
}

LevelStep level_step_between(const Frame& before, const Frame& now, const PriorMap& map) {
  const auto levelled = [](const Pose& pose) {
    return level_pose(pose.translation(), yaw_of(pose));
  };
  const Pose& body = now.odometry_from_body.value();
  const Pose motion = levelled(before.odometry_from_body.value()).inverse() * levelled(body);
  const Vector6 sigma = odometry_sigma(motion, std::max(now.time - before.time, 1e-3));
  LevelStep step;
  step.motion << motion.translation(), yaw_of(motion);
  step.sigma << sigma.head<3>(), sigma[5];
  for (const Sighting& each : now.readings.sightings) {
    if (const std::optional<size_t> landmark = map.number_of(each.id))
      step.sightings.push_back({*landmark, levelled(body).inverse() * body * each.position,
                                each.sigma * sighting_spread_at(each.position.norm())});
  }
  return step;
}

LinearMotion::LinearMotion(const LevelPose& from, const LevelStep& step) {
  Eigen::Matrix4d turn = Eigen::Matrix4d::Identity();
  turn.topLeftCorner<3, 3>() = rotation_by(from[3] * Vector3::UnitZ());
  const LevelPose change = turn * step.motion;
  to = from + change;
  by_pose.setIdentity();
  by_pose.topRightCorner<2, 1>() << -change.y(), change.x();
  covariance = turn * step.sigma.cwiseAbs2().asDiagonal() * turn.transpose();
}

LinearSighting::LinearSighting(const LevelPose& from, const Vector3& landmark)
    : by_landmark(rotation_by(-from[3] * Vector3::UnitZ())) {
  expected = by_landmark * (landmark - from.head<3>());
  by_pose << -by_landmark, Vector3(expected.y(), -expected.x(), 0);
}

}  // namespace cenote
