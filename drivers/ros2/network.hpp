#pragma once

#include <cstdint>
#include <string>

namespace cenote {

/// Where DDS may talk. With neither an interface nor peers, that is this machine alone.
struct Network {
  std::string interface;  ///< a name or an address; discovery there is by multicast
  std::string peers;      ///< hosts to find by unicast, separated by commas
  bool is_loopback() const { return interface.empty() && peers.empty(); }
};

/// ROS_DOMAIN_ID, or 0. Throws `InputError` unless it is from 0 to 232.
uint32_t ros_domain();

/// Cyclone's configuration. Beyond loopback, CYCLONEDDS_URI is added to it.
std::string cyclone_config_of(const Network& network);

/// Cyclone listens on every interface, whichever it sends on. This binds the process's UDP sockets
/// that do so to the loopback device.
void confine_udp_to_loopback();

}  // namespace cenote
