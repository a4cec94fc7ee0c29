#pragma once

#include <map>
#include <set>

#include "cenote/drivers/bags/message_store.hpp"
#include "cenote/drivers/ros2/network.hpp"
#include "cenote/drivers/ros2/node_time.hpp"
#include "cenote/drivers/ros2/ros_graph.hpp"

namespace cenote {

struct Qos {
  int depth = 10;
  bool is_reliable = true;
  bool is_latched = false;  ///< transient-local, so that late listeners hear the last messages
};

/// A topic as ROS names it, such as /scan and sensor_msgs/LaserScan.
struct Channel {
  std::string topic;
  std::string type;
  Qos qos = {};
};

/// A DDS reader or writer. It must not outlive its node.
class Endpoint {
 public:
  explicit Endpoint(int32_t entity = 0) : entity_(entity) {}
  Endpoint(Endpoint&& other) noexcept { std::swap(entity_, other.entity_); }
  Endpoint& operator=(Endpoint other) noexcept {
    std::swap(entity_, other.entity_);
    return *this;
  }
  ~Endpoint();

  bool is_open() const { return entity_ != 0; }
  /// It never blocks, and any thread may call it.
  void write(const std::string& cdr) const;
  /// Waits up to `seconds` for reliable listeners to confirm all that was written.
  void flush(double seconds) const;
  /// All messages received since the last call, logged at `node_time()`.
  std::vector<Message> take() const;

 private:
  int32_t entity_ = 0;
};

/// A ROS 2 node with no ROS: a DDS participant with ROS 2's names. It never hears itself.
class RosNode {
 public:
  /// Throws `InputError` if DDS cannot start on that network.
  /// With a `name`, such as /cenote, ROS's tools list it as a node.
  explicit RosNode(const Network& network, const std::string& name = {});
  RosNode(const RosNode&) = delete;
  RosNode& operator=(const RosNode&) = delete;
  ~RosNode();

  Endpoint advertise(const Channel& channel);
  Endpoint subscribe(const Channel& channel);
  /// The publishers that have appeared since the last call.
  std::vector<Channel> new_offers();
  /// The types that others subscribe to a topic with.
  std::set<std::string> types_subscribed_on(const std::string& topic);
  /// Until any subscription has news. It first tells ROS's graph of any change in its endpoints.
  void wait(double seconds);

 private:
  int32_t topic_for(const Channel& channel);
  void update_graph();

  int32_t domain_;
  int32_t participant_;
  int32_t waitset_;
  int32_t offers_;
  int32_t requests_;
  std::map<uint64_t, Channel> subscriptions_;  // of others, by DDS's handle
  std::vector<int32_t> readers_;
  std::vector<int32_t> writers_;
  NodeInfo info_;  // as last published
  Endpoint graph_out_;
  Endpoint graph_in_;
  Nanoseconds graph_due_ = 0;
};

}  // namespace cenote
