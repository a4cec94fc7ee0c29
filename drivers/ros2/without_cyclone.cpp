// In a build without Cyclone DDS, no node can be made.

#include "cenote/core/error.hpp"
#include "cenote/drivers/ros2/ros_node.hpp"

namespace cenote {
namespace {

[[noreturn]] void refuse() {
  throw InputError(
      "ROS 2 topics need Cyclone DDS 0.10, which this build lacks; install it, as cyclonedds-dev "
      "or ros-humble-cyclonedds, and build again, or use the wheel");
}

}  // namespace

Endpoint::~Endpoint() = default;
void Endpoint::write(const std::string&) const { refuse(); }
void Endpoint::flush(double) const { refuse(); }
std::vector<Message> Endpoint::take() const { refuse(); }

RosNode::RosNode(const Network&, const std::string&) { refuse(); }
RosNode::~RosNode() = default;
Endpoint RosNode::advertise(const Channel&) { refuse(); }
Endpoint RosNode::subscribe(const Channel&) { refuse(); }
std::vector<Channel> RosNode::new_offers() { refuse(); }
std::set<std::string> RosNode::types_subscribed_on(const std::string&) { refuse(); }
void RosNode::wait(double) { refuse(); }

}  // namespace cenote
