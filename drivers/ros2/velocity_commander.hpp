#pragma once

#include <mutex>
#include <thread>

#include "cenote/drivers/bags/message_reader.hpp"
#include "cenote/drivers/ros2/ros_node.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

/// Publishes velocity commands, as Twist or TwistStamped or both, whichever is subscribed to.
/// When a command runs out, a thread of its own commands a stop, whatever the rest of the program
/// is doing. It also does so at its end, and before a fatal signal ends the process. There may be
/// only one at a time.
class VelocityCommander {
 public:
  VelocityCommander(RosNode& node, std::string topic);
  ~VelocityCommander();

  /// Offers the types that are subscribed to. Call it often.
  void follow_subscribers();
  /// `header` has the robot's time now, and the frame whose axes the velocity is along.
  void command(const Header& header, const VelocityCommand& velocity, double for_seconds);
  void stop();
  /// Whether the last command has run out.
  bool has_stopped() const;

 private:
  void write(const VelocityCommand& velocity) const;
  void watch(const std::stop_token& token);

  RosNode& node_;
  std::string topic_;
  mutable std::mutex mutex_;
  Endpoint plain_;
  Endpoint stamped_;
  std::string frame_;
  Nanoseconds clock_offset_ = 0;  // of the robot's time from `node_time()`
  std::optional<Nanoseconds> stop_at_;
  std::vector<int> caught_signals_;
  std::jthread watchdog_;
};

}  // namespace cenote
