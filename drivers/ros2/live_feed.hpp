#pragma once

#include "cenote/drivers/bags/frame_maker.hpp"
#include "cenote/drivers/bags/sweep_log.hpp"
#include "cenote/drivers/ros2/live_readings.hpp"
#include "cenote/drivers/ros2/live_store.hpp"

namespace cenote {

/// Frames from ROS 2 topics, which are chosen as a bag's are.
class LiveFeed {
 public:
  /// Scans that have been overtaken by `longest_backlog` (s) of later ones are dropped.
  LiveFeed(RosNode& node, LogOptions options, double longest_backlog);

  /// Nothing if no frame is ready. Throws `InputError` if the choice of topics is not clear.
  std::optional<Frame> next();
  /// Null until the topics have been chosen.
  const FrameMaker* maker() const { return maker_ ? &*maker_ : nullptr; }
  Nanoseconds last_stamp() const { return last_stamp_; }
  size_t dropped() const { return dropped_; }
  size_t malformed() const { return malformed_; }
  /// Why the last malformed message was.
  const std::string& complaint() const { return complaint_; }

 private:
  bool has_scans() const;
  void choose_topics();
  void drop_backlog(size_t sensor);
  std::optional<Frame> next_message();
  std::optional<Frame> next_scan();

  LogOptions options_;
  double longest_backlog_;
  LiveStore store_;
  LiveReadings readings_;
  std::optional<Nanoseconds> first_scan_at_;
  std::optional<FrameMaker> maker_;
  std::vector<size_t> passed_;  // messages of each sensor
  BeamSweep sweep_;
  Nanoseconds last_stamp_ = 0;
  size_t dropped_ = 0;
  size_t malformed_ = 0;
  std::string complaint_;
};

}  // namespace cenote
