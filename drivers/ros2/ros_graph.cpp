#include "cenote/drivers/ros2/ros_graph.hpp"

#include <map>

#include "cenote/drivers/bags/cdr_writer.hpp"

namespace cenote {

std::string encode_node_info(const NodeInfo& info) {
  CdrWriter writer;
  const auto id = [&](const Guid& guid) {
    for (const uint8_t byte : guid) writer.number(byte);
    if (info.has_long_ids) writer.number(0U).number(0U);
  };
  const size_t slash = info.name.rfind('/');
  id(info.participant);
  writer.number(1U)
      .text(info.name.substr(0, std::max<size_t>(slash, 1)))
      .text(info.name.substr(slash + 1));
  for (const std::vector<Guid>* guids : {&info.readers, &info.writers}) {
    writer.number(static_cast<uint32_t>(guids->size()));
    std::ranges::for_each(*guids, id);
  }
  return writer.data();
}

// After a short id comes the count of nodes, where a long one is padded with zeros.
std::optional<bool> has_long_ids(const Message& message) {
  constexpr size_t kAfterShortId = 4 + 16;
  if (message.data.size() < kAfterShortId + 12) return std::nullopt;
  return message.data.substr(kAfterShortId, 4).find_first_not_of('\0') == std::string_view::npos;
}

std::string user_data_for(const std::string& type) {
  // The SHA-256 of each type's description. The tests derive them from the types' definitions.
  static const std::map<std::string, std::string> hashes{
      {"cenote_msgs/Packet", "ae119930f767efcaa5cd8d932e7c3456511bf04624af61558528f22641fddab5"},
      {"geometry_msgs/PoseWithCovarianceStamped",
       "26432f9803e43727d3c8f668d1fdb3c630f548af631e2f4e31382371bfea3b6e"},
      {"geometry_msgs/Twist", "9c45bf16fe0983d80e3cfe750d6835843d265a9a6c46bd2e609fcddde6fb8d2a"},
      {"geometry_msgs/TwistStamped",
       "5f0fcd4f81d5d06ad9b4c4c63e3ea51b82d6ae4d0558f1d475229b1121db6f64"},
      {"nav_msgs/OccupancyGrid",
       "8d348150c12913a31ee0ec170fbf25089e4745d17035792a1ba94d6f0bc0cfc7"},
      {"nav_msgs/Odometry", "3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0"},
      {"nav_msgs/Path", "1957a5bb3cee5da65c4e52e52b65a93df227efce4c20f8458b36e73066ca334b"},
      {"octomap_msgs/Octomap", "9891a19a05b70ec20aa8f45db3f8300b9ab80afff32c61c549d25087da9625b0"},
      {"rmw_dds_common/ParticipantEntitiesInfo",
       "e725f4a506958c79f95dd693b965722c57b19cd18e7eff984f49561b93dc985d"},
      {"rosgraph_msgs/Clock", "692f7a66e93a3c83e71765d033b60349ba68023a8c689a79e48078bcb5c58564"},
      {"sensor_msgs/CameraInfo",
       "b3dfd68ff46c9d56c80fd3bd4ed22c7a4ddce8c8348f2f59c299e73118e7e275"},
      {"sensor_msgs/Image", "d31d41a9a4c4bc8eae9be757b0beed306564f7526c88ea6a4588fb9582527d47"},
      {"sensor_msgs/Imu", "7d9a00ff131080897a5ec7e26e315954b8eae3353c3f995c55faf71574000b5b"},
      {"sensor_msgs/LaserScan", "64c191398013af96509d518dac71d5164f9382553fce5c1f8cca5be7924bd828"},
      {"sensor_msgs/PointCloud2",
       "9198cabf7da3796ae6fe19c4cb3bdd3525492988c70522628af5daa124bae2b5"},
      {"sensor_msgs/Range", "b42b62562e93cbfe9d42b82fe5994dfa3d63d7d5c90a317981703f7388adff3a"},
      {"std_msgs/String", "df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18"},
      {"tf2_msgs/TFMessage", "e369d0f05a23ae52508854b66f6aa0437f3449d652e8cbf22d5abe85d020f087"},
  };
  const auto found = hashes.find(type);
  return found == hashes.end() ? "" : "typehash=RIHS01_" + found->second + ";";
}

}  // namespace cenote
