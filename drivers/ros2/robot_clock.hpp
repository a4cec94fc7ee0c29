#pragma once

#include <deque>

#include "cenote/drivers/ros2/ros_node.hpp"

namespace cenote {

/// The time as the robot's other nodes have it: /clock if that is published, and otherwise the time
/// of day, unless the scans are stamped by some other clock.
class RobotClock {
 public:
  explicit RobotClock(RosNode& node);

  void poll();
  void note_scan(Nanoseconds stamp);

  Nanoseconds now() const;
  /// The seconds on the wall that one of a simulation's takes. It is at least one.
  double slowness() const;

 private:
  struct Tick {
    Nanoseconds heard_at;
    Nanoseconds time;
  };

  Endpoint reader_;
  std::deque<Tick> ticks_;  // of /clock, over the last seconds in which it ran
  Nanoseconds scan_offset_ = 0;
};

}  // namespace cenote
