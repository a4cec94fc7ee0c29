#pragma once

#include "cenote/drivers/files/log.hpp"
#include "cenote/drivers/ros2/ros_node.hpp"

namespace cenote {

/// Ranges and sightings from their topics, each held until a scan is as late as it.
class LiveReadings {
 public:
  LiveReadings(RosNode& node, const LogOptions& options);

  /// Takes in new messages, and returns what was wrong with any of them.
  std::vector<std::string> poll();
  Readings up_to(double time);

 private:
  struct Source {
    ReadingKind kind;
    std::string topic;
    Endpoint reader;
  };

  std::vector<Source> sources_;
  ReadingTable waiting_;
};

}  // namespace cenote
