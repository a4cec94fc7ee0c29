#pragma once

#include "cenote/drivers/bags/frame_tree.hpp"
#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// A topic of scans.
struct Sensor {
  TopicReader reader;
  MessageKind kind;
  std::string frame;
  std::optional<CameraInfo> camera = std::nullopt;

  TimedScan scan(size_t index);
};

/// Which of a bag's topics to use, and how their frames hang together.
struct Rig {
  /// Throws `InputError`, with a list of the choices, unless they are clear or `options` makes
  /// them.
  Rig(MessageStore& bag, const LogOptions& options);

  std::vector<Sensor> sensors;
  FrameTree frames;
  std::string body;
  std::optional<PoseFeed> odometry;
  std::string odometry_frame;    ///< which that is given in
  std::string odometry_child;    ///< whose pose it gives
  std::string tf_topic = "/tf";  ///< on which the robot's moving transforms belong
  std::optional<PoseFeed> gyro;
  std::string gyro_frame;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

 private:
  /// The topics of one kind, without those of other robots.
  std::vector<size_t> own_topics(const MessageStore& bag, MessageKind kind) const;
  void choose_odometry(MessageStore& bag, const std::string& wanted);
  bool take_odometry_from_tf();
  void choose_gyro(MessageStore& bag, const std::string& wanted);
};

}  // namespace cenote
