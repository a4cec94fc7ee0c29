#pragma once

#include "cenote/drivers/ros2/live_output.hpp"
#include "cenote/drivers/runs/run.hpp"

namespace cenote {

/// Obeys what comes on a live robot's own ROS topics, as far as its options allow, and answers.
/// Those messages carry no signature, so goals are taken only from loopback or a trusted network.
class TopicCommands {
 public:
  TopicCommands(Run& run, const Settings& settings, LiveOutput& output);

  void attend();
  bool is_paused() const;

 private:
  void take_text(const std::string& text);
  void take_goal(const Transform& goal);
  void check_allowed(Command::Verb verb) const;

  Run& run_;
  const Settings& settings_;
  LiveOutput& output_;
  bool is_paused_;  // for a robot that only maps
};

}  // namespace cenote
