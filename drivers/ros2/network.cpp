#include "cenote/drivers/ros2/network.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <cmath>
#include <sstream>

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {
namespace {

// Refuses a name that would not be safe inside the XML of the DDS configuration.
const std::string& plain(const std::string& name, const char* flag) {
  const auto is_allowed = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view(".:-_").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (name.empty() || !std::ranges::all_of(name, is_allowed))
    throw InputError(flag, in_quotes(name) + " is not a name or an address");
  return name;
}

}  // namespace

uint32_t ros_domain() {
  const char* text = std::getenv("ROS_DOMAIN_ID");
  if (text == nullptr || *text == '\0') return 0;
  const double number = parse_number(text).value_or(-1);
  if (!(number >= 0 && number <= 232 && number == std::floor(number)))
    throw InputError("ROS_DOMAIN_ID", in_quotes(text) + " is not from 0 to 232");
  return static_cast<uint32_t>(number);
}

uint32_t domain_of(const Network& network) {
  return network.domain < 0 ? ros_domain() : static_cast<uint32_t>(network.domain);
}

std::string cyclone_config_of(const Network& network) {
  const std::string own = network.is_loopback() ? "127.0.0.1" : network.interface;
  std::string interfaces;
  if (!own.empty()) {
    const bool is_address = own.find_first_not_of("0123456789.") == std::string::npos;
    interfaces = fmt::format(R"(<Interfaces><NetworkInterface {}="{}"/></Interfaces>)",
                             is_address ? "address" : "name", plain(own, "--interface"));
  }
  std::string peers;
  std::istringstream names(network.is_loopback() ? own : network.peers);
  for (std::string name; std::getline(names >> std::ws, name, ',');)
    peers += fmt::format(R"(<Peer Address="{}"/>)", plain(name, "--peers"));
  const char* sizes = network.is_lossy && !network.is_loopback()
                          ? "<MaxMessageSize>1440B</MaxMessageSize>"
                            "<MaxRexmitMessageSize>1440B</MaxRexmitMessageSize>"
                            "<FragmentSize>1280B</FragmentSize>"
                          : "";
  // A listener that has dropped out must not hold up the messages for the others.
  const char* backlog = network.is_lossy
                            ? "<Watermarks><WhcHigh>16MiB</WhcHigh><WhcHighInit>16MiB</WhcHighInit>"
                              "<WhcAdaptive>false</WhcAdaptive></Watermarks>"
                            : "";
  // Discovery calls each port of each peer, which would be most of a team's traffic.
  const int last_participant =
      !network.is_loopback() && domain_of(network) != ros_domain() ? 4 : 60;
  std::string config = fmt::format(
      R"(<CycloneDDS><Domain Id="any"><General>{}<AllowMulticast>{}</AllowMulticast>{}</General>)"
      "<Discovery><ParticipantIndex>auto</ParticipantIndex>"
      "<MaxAutoParticipantIndex>{}</MaxAutoParticipantIndex><Peers>{}</Peers>{}</Discovery>"
      R"(<Internal><SocketReceiveBufferSize max="8MiB"/>{}</Internal></Domain></CycloneDDS>)",
      interfaces, peers.empty(), sizes, last_participant, peers,
      network.is_lossy ? "<SPDPInterval>3s</SPDPInterval>" : "", backlog);
  const char* more = std::getenv("CYCLONEDDS_URI");
  return network.is_loopback() || more == nullptr || *more == '\0' ? config : config + "," + more;
}

void confine_udp_to_loopback() {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    const int descriptor = std::stoi(entry.path().filename());
    int type = 0;
    socklen_t type_size = sizeof type;
    sockaddr_in address{};
    socklen_t address_size = sizeof address;
    if (getsockopt(descriptor, SOL_SOCKET, SO_TYPE, &type, &type_size) != 0 || type != SOCK_DGRAM ||
        getsockname(descriptor, reinterpret_cast<sockaddr*>(&address), &address_size) != 0 ||
        address.sin_family != AF_INET || address.sin_addr.s_addr != INADDR_ANY)
      continue;
    if (setsockopt(descriptor, SOL_SOCKET, SO_BINDTODEVICE, "lo", 3) != 0 && errno != EPERM)
      warn("DDS sends only on loopback, but could not be kept from listening elsewhere");
  }
}

}  // namespace cenote
