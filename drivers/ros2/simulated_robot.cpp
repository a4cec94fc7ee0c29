#include "cenote/drivers/ros2/simulated_robot.hpp"

#include <fmt/core.h>

#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/ros2/ros_encoding.hpp"

namespace cenote {

SimulatedRobot::SimulatedRobot(RosNode& node, Simulator& simulator,
                               const std::string& velocity_topic, const Pose& odometry_offset)
    : node_(node),
      simulator_(simulator),
      odometry_offset_(odometry_offset),
      points_(node.advertise({"/points", "sensor_msgs/PointCloud2", {5}})),
      odometry_(node.advertise({"/odom", "nav_msgs/Odometry"})),
      imu_(simulator.sense().imu.empty() ? Endpoint()
                                         : node.advertise({"/imu", "sensor_msgs/Imu", {400}})),
      tf_(node.advertise({"/tf", "tf2_msgs/TFMessage", {100}})),
      tf_static_(
          node.advertise({"/tf_static", "tf2_msgs/TFMessage", {.depth = 1, .is_latched = true}})),
      velocities_(node.subscribe({velocity_topic, "geometry_msgs/Twist", {.is_reliable = false}})) {
  tf_static_.write(encode_transforms(
      {{{node_time(), "base_link"}, "sensor", simulator.sense().body_from_sensor}}));
  for (const auto& [kind, topic] : kReadingTopics)
    readings_.emplace_back(kind, node.advertise({topic, "std_msgs/String"}));
}

void SimulatedRobot::publish(const Frame& frame, Nanoseconds stamp) const {
  const Transform odometry{{stamp, "odom"},
                           "base_link",
                           odometry_offset_ * frame.odometry_from_body.value(),
                           frame.velocity_is_lost};
  for (const ImuSample& sample : frame.imu)
    imu_.write(
        encode_imu({stamp + std::llround((sample.time - frame.time) * 1e9), "base_link"}, sample));
  odometry_.write(encode_odometry(odometry));
  tf_.write(encode_transforms({odometry}));
  for (const auto& [kind, writer] : readings_) {
    const std::string text = table_text_of(frame.readings, kind, seconds_of(stamp));
    if (!text.empty()) writer.write(encode_string(text));
  }
  points_.write(encode_cloud({stamp, "sensor"}, frame.scan.hits, frame.scan.beam_width));
}

Nanoseconds SimulatedRobot::run_one_period() {
  constexpr Nanoseconds kCommandLasts = 500'000'000;
  const Nanoseconds period = std::llround(simulator_.period() * 1e9);
  // If this machine falls behind, the robot's time waits for it.
  const Nanoseconds stamp = node_time() > next_scan_at_ + period / 2 ? node_time() : next_scan_at_;
  next_scan_at_ = stamp + period;
  publish(simulator_.sense(), stamp);
  if (stamp > commanded_at_ + std::max(kCommandLasts, 2 * period)) command_ = {};
  const VelocityCommand before = command_;
  do {
    node_.wait(seconds_of(next_scan_at_ - node_time()));
    for (const Message& message : velocities_.take()) {
      try {
        command_ = decode_twist(message);
        commanded_at_ = message.log_time;
      } catch (const InputError& error) {
        warn(fmt::format("skipped a command, since {}", error.what()));
      }
    }
  } while (node_time() < next_scan_at_);
  simulator_.step(before, seconds_of(commanded_at_ - stamp), command_);
  return stamp;
}

}  // namespace cenote
