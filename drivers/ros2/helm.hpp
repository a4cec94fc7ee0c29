#pragma once

#include <mutex>
#include <thread>

#include "cenote/drivers/ros2/ros_node.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

/// Publishes velocity commands. When one runs out, a thread of its own commands a stop, whatever
/// the rest of the program is doing. It also does so at its end.
class Helm {
 public:
  Helm(RosNode& node, const std::string& topic);
  ~Helm();

  void command(const VelocityCommand& velocity, double for_seconds);
  /// Whether the last command has run out.
  bool has_stopped() const;

 private:
  void watch(const std::stop_token& token);

  Endpoint writer_;
  mutable std::mutex mutex_;
  std::optional<Nanoseconds> stop_at_;
  std::jthread watchdog_;
};

}  // namespace cenote
