#include "cenote/filter/internal/readings/visual_odometry.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/filter/internal/readings/config.hpp"
#include "cenote/filter/internal/readings/start_search.hpp"

namespace cenote {

bool VisualOdometry::can_track(const Frame& frame) const {
  return robot_ || (!frame.imu.empty() && !frame.readings.images.empty());
}

Pose VisualOdometry::track(const Frame& frame) {
  constexpr double kLongestStep = 0.5;  // s, which the IMU's history must cover
  std::ranges::copy(frame.imu, std::back_inserter(unused_));
  for (const FeatureImage& image : frame.readings.images) {
    if (!robot_ || image.time >= time_ + kReadingFilter.period) step_to(image.time, frame, &image);
  }
  if (frame.time > time_ + kLongestStep) step_to(frame.time, frame, nullptr);
  Frame now{frame.time, std::nullopt, Pose::Identity(), {}};
  now.imu = unused_;
  now.imu_position = frame.imu_position;
  return robot_.value().predicted(now, estimate_.graph);
}

void VisualOdometry::step_to(double time, const Frame& frame, const FeatureImage* image) {
  Frame step{time_ = time, std::nullopt, Pose::Identity(), {}};
  step.imu = unused_;
  step.imu_position = frame.imu_position;
  std::erase_if(unused_, [&](const ImuSample& each) { return each.time <= time; });
  if (robot_) {
    robot_->advance(step, estimate_);
  } else {
    robot_.emplace(Start{level_by(step.imu)}, step, estimate_);
  }
  if (image != nullptr) features_.observe(*image, *robot_, estimate_);
  const size_t before = robot_->node_before();
  if (before != robot_->node() && !features_.holds(before)) estimate_.filter.forget_node(before);
}

void VisualOdometry::archive(Archive& archive) {
  PoseGraph& graph = estimate_.graph;
  archive(graph.world_from_node, graph.variables, graph.noises, unused_, time_);
  estimate_.filter.archive(archive, graph);
  archive.maybe(robot_, [&](RobotMotion& robot) { robot.archive(archive, graph); });
  features_.archive(archive, graph);
}

}  // namespace cenote
