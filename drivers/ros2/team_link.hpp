#pragma once

#include "cenote/drivers/ros2/ros_node.hpp"
#include "cenote/team/internal/sharing/messages.hpp"

namespace cenote {

/// A team's topics, under /cenote_team/NAME. DDS itself resends the records and poses that a
/// listener misses, and keeps the last thousand for it through a short outage.
class TeamLink {
 public:
  TeamLink(RosNode& node, const std::string& team);

  void send(const std::vector<team::Packet>& packets) const;
  /// Their bytes, which are empty if the message could not be read.
  std::vector<std::string> receive() const;
  void flush(double seconds) const { records_out_.flush(seconds); }

  /// An operator's corrections, as text, and the leader's replies to them.
  std::vector<std::string> take_corrections() const;
  void reply(const std::string& text) const;

 private:
  Endpoint beacons_out_;
  Endpoint beacons_in_;
  Endpoint records_out_;
  Endpoint records_in_;
  Endpoint updates_out_;
  Endpoint updates_in_;
  Endpoint commands_out_;
  Endpoint commands_in_;
  Endpoint corrections_;
  Endpoint replies_;
};

/// Hands a correction to a team's leader, and returns its reply. Throws `InputError` if none comes.
std::string ask_leader(RosNode& node, const std::string& team, const std::string& correction);

}  // namespace cenote
