#pragma once

#include <utility>

#include "cenote/drivers/bags/frame_maker.hpp"
#include "cenote/drivers/bags/sweep_log.hpp"
#include "cenote/drivers/checks/live_checks.hpp"
#include "cenote/drivers/ros2/imu_pose_publisher.hpp"
#include "cenote/drivers/ros2/live_readings.hpp"
#include "cenote/drivers/ros2/live_store.hpp"
#include "cenote/drivers/ros2/robot_clock.hpp"

namespace cenote {

/// Frames from ROS 2 topics, which are chosen as a bag's are, and again whenever a new one starts.
class LiveFeed {
 public:
  /// For a robot that `is_driven`, only the newest scan is ever taken, and the first waits a while
  /// for tf or the odometry to say where the body is.
  LiveFeed(RosNode& node, LogOptions options, bool is_driven);

  /// The next frame; nothing if no frame is ready. Throws `InputError` if the choice of topics is
  /// not clear.
  std::optional<Frame> next();
  /// Null until the topics have been chosen.
  const FrameMaker* maker() const { return maker_.get(); }
  /// Takes the body whose poses frames give to the one that the robot names.
  Pose named_from_body() const { return reported_from_named_body(checks_.input()).inverse(); }
  /// Takes the odometry's frame in the last frame to the robot's own.
  const Pose& published_from_odometry() const { return published_from_odometry_; }
  /// The IMU that the last frame's readings are from, if any.
  const std::optional<ImuSource>& imu_source() const { return imu_source_; }
  const GpsConfig& gps() const { return readings_.gps(); }
  const RobotClock& clock() const { return clock_; }
  /// The top of the robot's tf tree at the last frame, which is the one frame that may be given the
  /// map as its parent.
  struct Root {
    std::string frame;
    Pose root_from_body;
    bool is_fixed;  ///< rather than carried by the robot
  };
  const std::optional<Root>& root() const { return root_; }
  Nanoseconds last_stamp() const { return last_stamp_; }
  size_t dropped() const { return dropped_; }
  size_t malformed() const { return malformed_; }
  /// Why the last malformed message was.
  const std::string& complaint() const { return complaint_; }

 private:
  bool has_scans() const;
  void choose_topics();
  void reconsider_topics();
  void adopt(std::unique_ptr<FrameMaker> maker, Nanoseconds since);
  void find_root(const Frame& frame);
  void find_imu_source(const Frame& frame);
  void drop_backlog(size_t sensor);
  std::optional<Frame> next_message();
  std::optional<Frame> next_scan();

  LogOptions options_;
  bool is_driven_;
  double longest_backlog_;  // s of later scans, by which one that is dropped has been overtaken
  LiveStore store_;
  LiveReadings readings_;
  std::optional<Nanoseconds> first_scan_at_;
  RobotClock clock_;
  std::unique_ptr<FrameMaker> maker_;
  size_t revision_ = 0;  // of the store, when the topics were chosen
  Nanoseconds chosen_at_ = 0;
  LiveChecks checks_;
  Pose published_from_odometry_ = Pose::Identity();
  std::optional<Root> root_;
  std::optional<ImuSource> imu_source_;
  std::vector<size_t> passed_;  // messages of each sensor
  BeamSweep sweep_;
  Nanoseconds last_stamp_ = 0;
  size_t dropped_ = 0;
  size_t malformed_ = 0;
  std::string complaint_;
};

}  // namespace cenote
