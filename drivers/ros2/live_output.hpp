#pragma once

#include <future>

#include "cenote/drivers/bags/ros_messages.hpp"
#include "cenote/drivers/ros2/imu_pose_publisher.hpp"
#include "cenote/drivers/ros2/live_config.hpp"
#include "cenote/drivers/ros2/ros_encoding.hpp"
#include "cenote/drivers/ros2/ros_node.hpp"

namespace cenote {

/// What `cenote live` tells the rest of the robot, and the commands that it is given.
class LiveOutput {
 public:
  LiveOutput(RosNode& node, LiveConfig config);

  void pose(Nanoseconds stamp, const Pose& map_from_body, const Matrix6& covariance) const;
  /// From this state on, a pose goes out for each of the IMU's readings.
  void follow_imu(const InertialState& state, const ImuSource& source);
  /// One that `lasts` is stamped ahead, so that others can use it until the next comes.
  void transform(const std::string& topic, Nanoseconds stamp, const std::string& child,
                 const Pose& map_from_child, bool lasts);
  void path(Nanoseconds stamp, const Path& path) const;
  void status(const std::string& json) const;

  /// Whether the last map is out, and was begun long enough ago.
  bool wants_map() const;
  /// Encodes and sends it on another thread.
  void map(Nanoseconds stamp, Octree map, const std::optional<HeightBand>& band);
  /// Waits a little for the last map and status to be heard.
  void flush();

  std::vector<std::string> take_commands() const;
  /// From RViz's tool for goals.
  std::vector<Transform> take_goals() const;
  /// An answer to a command, or what has come of a goal.
  void reply(const std::string& text) const;

 private:
  RosNode& node_;
  LiveConfig config_;
  std::string tf_topic_ = "/tf";
  Endpoint pose_;
  Endpoint tf_;
  Endpoint path_;
  Endpoint status_;
  Endpoint octomap_;
  Endpoint grid_;
  Endpoint commands_;
  Endpoint goals_;
  Endpoint replies_;
  std::optional<ImuPosePublisher> imu_poses_;
  std::atomic<Nanoseconds> map_due_ = 0;
  std::future<void> sending_;
};

}  // namespace cenote
