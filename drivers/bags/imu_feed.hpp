#pragma once

#include "cenote/drivers/bags/message_window.hpp"
#include "cenote/drivers/bags/ros_messages.hpp"

namespace cenote {

/// The readings on a topic of an IMU, in its own axes and units.
class ImuFeed {
 public:
  /// `clock` is how far its stamps are ahead of those that are asked about.
  ImuFeed(TopicReader reader, Nanoseconds clock) : window_(std::move(reader)), clock_(clock) {}

  const Topic& topic() const { return window_.topic(); }
  Nanoseconds clock() const { return clock_; }

  /// Whether it has a reading from that stamp or later.
  bool reaches(Nanoseconds to, Nanoseconds log_time);
  /// Those after `from`, up to the first that is not before `to`.
  std::vector<ImuSample> between(Nanoseconds from, Nanoseconds to, Nanoseconds log_time);

 private:
  MessageWindow<ImuSample> window_;
  Nanoseconds clock_;
  size_t decoded_ = 0;  // the index of the last message
  Nanoseconds last_stamp_ = INT64_MIN;
};

}  // namespace cenote
