#include "cenote/drivers/ros2/live_output.hpp"

#include <utility>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/octomap_file.hpp"

namespace cenote {
namespace {

constexpr Qos kLatest{.depth = 1, .is_latched = true};

// Malformed messages are left out.
template <typename Decoded>
std::vector<Decoded> decode_each(const Endpoint& reader, Decoded (*decode)(const Message&)) {
  std::vector<Decoded> all;
  for (const Message& message : reader.take()) {
    try {
      all.push_back(decode(message));
    } catch (const InputError&) {
      continue;
    }
  }
  return all;
}

}  // namespace

LiveOutput::LiveOutput(RosNode& node, LiveConfig config)
    : node_(node),
      config_(std::move(config)),
      pose_(node.advertise({config_.prefix + "/pose", "geometry_msgs/PoseWithCovarianceStamped"})),
      tf_(node.advertise({tf_topic_, "tf2_msgs/TFMessage", {100}})),
      path_(config_.explores ? node.advertise({config_.prefix + "/path", "nav_msgs/Path"})
                             : Endpoint()),
      status_(node.advertise({config_.prefix + "/status", "std_msgs/String", kLatest})),
      octomap_(node.advertise({config_.octomap_topic, "octomap_msgs/Octomap", kLatest})),
      grid_(node.advertise({config_.grid_topic, "nav_msgs/OccupancyGrid", kLatest})),
      commands_(node.subscribe({config_.prefix + "/command", "std_msgs/String"})),
      goals_(node.subscribe({config_.goal_topic, "geometry_msgs/PoseStamped"})),
      replies_(node.advertise({config_.prefix + "/replies", "std_msgs/String"})) {}

void LiveOutput::pose(Nanoseconds stamp, const Pose& map_from_body,
                      const Matrix6& covariance) const {
  pose_.write(encode_pose({stamp, config_.map_frame}, map_from_body, covariance));
}

void LiveOutput::follow_imu(const InertialState& state, const ImuSource& source) {
  if (!imu_poses_ || imu_poses_->topic() != source.topic)
    imu_poses_.emplace(node_, config_, source);
  imu_poses_->restart_from(state, source);
}

void LiveOutput::transform(const std::string& topic, Nanoseconds stamp, const std::string& child,
                           const Pose& map_from_child, bool lasts) {
  if (std::exchange(tf_topic_, topic) != topic)
    tf_ = node_.advertise({topic, "tf2_msgs/TFMessage", {100}});
  // Some other node already places the robot in the map.
  if (child == config_.map_frame) return;
  if (lasts) stamp += std::llround(config_.transform_tolerance * 1e9);
  tf_.write(encode_transforms({{{stamp, config_.map_frame}, child, map_from_child}}));
}

void LiveOutput::path(Nanoseconds stamp, const Path& path) const {
  path_.write(encode_path({stamp, config_.map_frame}, path));
}

void LiveOutput::status(const std::string& json) const { status_.write(encode_string(json)); }

bool LiveOutput::wants_map() const { return node_time() >= map_due_; }

void LiveOutput::map(Nanoseconds stamp, Octree map, const std::optional<HeightBand>& band) {
  constexpr Nanoseconds kRestForEachOfWork = 10;
  if (sending_.valid()) sending_.get();
  map_due_ = INT64_MAX;
  sending_ = std::async(std::launch::async, [this, stamp, map = std::move(map), band] {
    const Nanoseconds began = node_time();
    const Header header{stamp, config_.map_frame};
    try {
      if (const auto data = octomap_binary_data(map))
        octomap_.write(encode_octomap(header, *data, map.resolution()));
      grid_.write(
          encode_grid(header, grid_of(map, band ? *band : middle_band(map)), map.resolution()));
    } catch (const InputError&) {
      // Nothing is known at that height yet, or the message cannot hold so wide a map.
    }
    map_due_ = began + std::max<Nanoseconds>(std::llround(config_.map_seconds * 1e9),
                                             kRestForEachOfWork * (node_time() - began));
  });
}

void LiveOutput::flush() {
  if (sending_.valid()) sending_.get();
  for (const Endpoint* each : {&status_, &replies_, &octomap_, &grid_}) each->flush(0.3);
}

std::vector<std::string> LiveOutput::take_commands() const {
  return decode_each(commands_, decode_string);
}

std::vector<Transform> LiveOutput::take_goals() const {
  std::vector<Transform> goals;
  for (const std::vector<Transform>& each : decode_each(goals_, decode_pose))
    goals.insert(goals.end(), each.begin(), each.end());
  return goals;
}

void LiveOutput::reply(const std::string& text) const { replies_.write(encode_string(text)); }

}  // namespace cenote
