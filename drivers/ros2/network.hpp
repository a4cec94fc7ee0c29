#pragma once

#include <cstdint>
#include <string>

namespace cenote {

/// Where DDS may talk. With neither an interface nor peers, that is this machine alone.
struct Network {
  std::string interface;  ///< a name or an address; discovery there is by multicast
  std::string peers;      ///< hosts to find by unicast, separated by commas
  int domain = -1;        ///< or else ROS_DOMAIN_ID
  bool is_lossy = false;  ///< so a datagram must fit one packet, or most would lose a piece

  bool is_loopback() const { return interface.empty() && peers.empty(); }
};

/// ROS_DOMAIN_ID, or 0. Throws `InputError` unless it is from 0 to 232.
uint32_t ros_domain();

uint32_t domain_of(const Network& network);

/// Cyclone's configuration. Beyond loopback, CYCLONEDDS_URI is added to it.
std::string cyclone_config_of(const Network& network);

/// Cyclone listens on every interface, whichever it sends on. This binds the process's UDP sockets
/// that do so to the loopback device.
void confine_udp_to_loopback();

}  // namespace cenote
