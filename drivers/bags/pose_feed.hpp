#pragma once

#include "cenote/drivers/bags/message_window.hpp"
#include "cenote/drivers/bags/ros_messages.hpp"
#include "cenote/drivers/files/odometry_repair.hpp"

namespace cenote {

/// The pose of one frame over time, from a topic of odometry, of poses or of transforms.
class PoseFeed {
 public:
  /// `child` picks the frame among those that the topic names.
  PoseFeed(TopicReader reader, std::string child);

  /// Until this is called, poses are as the messages have them.
  void set_format(const PoseFormat& format);
  bool has_same_source(const PoseFeed& other) const;
  TopicReader& reader() { return window_.reader(); }

  /// Interpolated, or held for a second beyond the ends. `log_time` says where in the bag to look.
  std::optional<Pose> at(Nanoseconds stamp, Nanoseconds log_time);
  /// Whether it has a message from that stamp or later.
  bool reaches(Nanoseconds stamp, Nanoseconds log_time) {
    return at(stamp, log_time) && window_.samples().back().stamp >= stamp;
  }

  // These two calls follow `at(stamp, ...)`.
  /// Of the messages after `from` and up to `stamp`.
  bool lost_velocity_since(Nanoseconds from, Nanoseconds stamp) const;
  /// Takes the frame that the messages are in at that stamp to the one that `at` gives poses in.
  Pose repaired_from_raw(Nanoseconds stamp) const;

 private:
  struct Value {
    Pose pose;
    bool velocity_is_lost;
    size_t index;
  };

  std::vector<Transform> transforms_in(size_t index);
  void repair_up_to(size_t index);

  MessageWindow<Value> window_;
  std::string child_;
  PoseFormat format_{.repairs_jumps = false};
  OdometryRepair repair_;
  size_t repaired_;  // messages that it has had
};

}  // namespace cenote
