#include "cenote/drivers/bags/recorder.hpp"

#include <fmt/core.h>

#include "cenote/drivers/bags/cdr_writer.hpp"

namespace cenote {
namespace {

// Reliable and transient-local, or listeners that start late would never hear it.
constexpr const char* kLatched =
    "- {history: 1, depth: 1, reliability: 1, durability: 1, deadline: {sec: 0, nsec: 0}, "
    "lifespan: {sec: 0, nsec: 0}, liveliness: 1, liveliness_lease_duration: {sec: 0, nsec: 0}, "
    "avoid_ros_namespace_conventions: false}";

uint16_t channel_for(McapWriter& writer, const std::string& topic, const std::string& type,
                     const std::string& qos_profiles = {}) {
  const size_t slash = type.find('/');
  return writer.add_channel(topic,
                            fmt::format("{}/msg{}", type.substr(0, slash), type.substr(slash)),
                            definition_of(type), qos_profiles);
}

}  // namespace

Recorder::Recorder(const FilePath& path)
    : writer_(path),
      points_(channel_for(writer_, "/points", "sensor_msgs/PointCloud2")),
      odometry_(channel_for(writer_, "/odom", "nav_msgs/Odometry")),
      tf_(channel_for(writer_, "/tf", "tf2_msgs/TFMessage")),
      tf_static_(channel_for(writer_, "/tf_static", "tf2_msgs/TFMessage", kLatched)) {}

void Recorder::add(const Frame& frame) {
  const Nanoseconds stamp = std::llround(frame.time * 1e9);
  if (!std::exchange(has_begun_, true))
    writer_.write(tf_static_, stamp,
                  encode_transforms({{{stamp, "base_link"}, "sensor", frame.body_from_sensor}}));
  for (const ImuSample& sample : frame.imu) {
    if (!imu_) imu_ = channel_for(writer_, "/imu", "sensor_msgs/Imu");
    writer_.write(*imu_, stamp, encode_imu({std::llround(sample.time * 1e9), "base_link"}, sample));
  }
  if (frame.odometry_from_body) {
    const Transform odometry{
        {stamp, "odom"}, "base_link", *frame.odometry_from_body, frame.velocity_is_lost};
    writer_.write(odometry_, stamp, encode_odometry(odometry));
    writer_.write(tf_, stamp, encode_transforms({odometry}));
  }
  for (const auto& [kind, topic] : kReadingTopics) {
    const std::string text = table_text_of(frame.readings, kind, frame.time);
    if (text.empty()) continue;
    if (!readings_.contains(kind)) readings_[kind] = channel_for(writer_, topic, "std_msgs/String");
    writer_.write(readings_.at(kind), stamp, CdrWriter().text(text).data());
  }
  writer_.write(points_, stamp,
                encode_cloud({stamp, "sensor"}, frame.scan.hits, frame.scan.beam_width));
}

}  // namespace cenote
