#pragma once

#include <array>
#include <optional>

#include "cenote/drivers/bags/message_store.hpp"

namespace cenote {

// What ROS 2 adds to DDS's discovery, so that its tools can list nodes and check types.

constexpr const char* kGraphTopic = "ros_discovery_info";
constexpr const char* kGraphType = "rmw_dds_common/ParticipantEntitiesInfo";

using Guid = std::array<uint8_t, 16>;

/// A participant that is one node.
struct NodeInfo {
  std::string name;  ///< in full, such as /robot1/cenote
  Guid participant = {};
  std::vector<Guid> readers = {};
  std::vector<Guid> writers = {};
  bool has_long_ids = false;  ///< 24 bytes, as up to Humble, and not 16

  bool operator==(const NodeInfo&) const = default;
};

std::string encode_node_info(const NodeInfo& info);
/// Whether the node ids are long in a peer's message on that topic. Nothing if it does not show.
std::optional<bool> has_long_ids(const Message& message);

/// An endpoint's user data, which holds its type's hash (REP 2011). Empty for an unknown type.
std::string user_data_for(const std::string& type);

}  // namespace cenote
