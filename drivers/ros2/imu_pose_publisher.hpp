#pragma once

#include <mutex>
#include <thread>

#include "cenote/drivers/ros2/live_config.hpp"
#include "cenote/drivers/ros2/ros_node.hpp"
#include "cenote/filter/internal/inertial/inertial_state.hpp"

namespace cenote {

/// A topic of an IMU, and what takes its readings to SI units along the body's axes.
struct ImuSource {
  std::string topic;
  Nanoseconds clock = 0;  ///< by which its stamps are ahead of the scans'
  Eigen::Matrix3d from_gyro = Eigen::Matrix3d::Identity();
  Eigen::Matrix3d from_accelerometer = Eigen::Matrix3d::Identity();
};

/// Publishes a pose for each of an IMU's readings, by integrating them from the latest scan. It has
/// a thread of its own, so that no pose waits for SLAM.
class ImuPosePublisher {
 public:
  ImuPosePublisher(RosNode& node, const LiveConfig& config, ImuSource source);

  const std::string& topic() const { return topic_; }
  /// `state` is in the map's frame.
  void restart_from(const InertialState& state, const ImuSource& source);

 private:
  void publish(const Message& reading);

  std::string topic_;
  std::string map_frame_;
  Endpoint readings_;
  Endpoint poses_;
  std::mutex mutex_;
  ImuSource source_;
  ImuHistory history_;
  std::optional<InertialState> state_;
  double scan_time_ = 0;
  std::jthread thread_;
};

}  // namespace cenote
