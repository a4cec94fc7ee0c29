#pragma once

#include "cenote/drivers/bags/frame_tree.hpp"
#include "cenote/drivers/bags/imu_feed.hpp"
#include "cenote/drivers/bags/sensors.hpp"

namespace cenote {

/// Which of a bag's topics to use, and how their frames and clocks hang together.
struct Rig {
  /// Throws `InputError`, with a list of the choices, unless they are clear or `options` makes
  /// them.
  Rig(MessageStore& bag, const LogOptions& options);

  std::vector<Sensor> sensors;
  FrameTree frames;
  std::string body;
  std::optional<PoseFeed> odometry;
  std::string odometry_frame;      ///< which that is given in
  std::string odometry_child;      ///< whose pose it gives
  Nanoseconds odometry_clock = 0;  ///< by which it seems to be ahead of the scans'
  Nanoseconds tf_clock = 0;        ///< by which it is
  std::string tf_topic = "/tf";    ///< on which the robot's moving transforms belong
  std::optional<ImuFeed> imu;
  std::string imu_frame;
  bool is_imu_unplaced = false;  ///< by tf, so that it is taken to be at the first sensor
  std::optional<Sensor> camera;  ///< whose features give the odometry, along with the IMU
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

 private:
  void require_one_robot(const MessageStore& bag, bool are_chosen) const;
  /// The topics of one kind, without those of other robots.
  std::vector<size_t> own_topics(const MessageStore& bag, MessageKind kind) const;
  void choose_odometry(MessageStore& bag, const std::string& wanted);
  void take_odometry_from(TopicReader reader);
  bool take_odometry_from_tf();
  void choose_imu(MessageStore& bag, const std::string& wanted);
  void choose_camera(MessageStore& bag, const LogOptions& options);
};

}  // namespace cenote
