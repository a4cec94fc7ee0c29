#pragma once

#include <deque>

#include "cenote/drivers/bags/ros_messages.hpp"

namespace cenote {

/// How far apart two messages about the same moment may have been logged.
constexpr Nanoseconds kLoggingSpread = 10'000'000'000;

/// The pose of one frame over time, from a topic of odometry, of transforms or of an IMU. An IMU
/// gives only its turn, from an arbitrary start. It holds just the part around the latest question.
class PoseFeed {
 public:
  /// `child` picks the frame among transforms.
  explicit PoseFeed(TopicReader reader, std::string child = {});

  /// Interpolated, or held for a second beyond the ends. `log_time` says where in the bag to look.
  std::optional<Pose> at(Nanoseconds stamp, Nanoseconds log_time);

  /// Whether it has a message from that stamp or later.
  bool reaches(Nanoseconds stamp, Nanoseconds log_time) {
    return at(stamp, log_time) && samples_.back().stamp >= stamp;
  }

  /// These two calls follow `at(stamp, ...)`, and are of the messages after `from` and up to
  /// `stamp`.
  bool lost_velocity_since(Nanoseconds from, Nanoseconds stamp) const;
  std::vector<ImuSample> imu_since(Nanoseconds from, Nanoseconds stamp) const;

 private:
  struct Sample {
    Nanoseconds stamp;
    Nanoseconds log_time;
    Pose pose;
    bool velocity_is_lost = false;
    ImuSample imu = {};
  };

  void add(size_t index, Nanoseconds log_time);
  void add(const Sample& sample);

  TopicReader reader_;
  MessageKind kind_;
  std::string child_;
  std::deque<Sample> samples_;  // by stamp
  size_t next_ = 0;
  std::optional<Nanoseconds> asked_at_;
};

}  // namespace cenote
