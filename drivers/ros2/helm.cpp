#include "cenote/drivers/ros2/helm.hpp"

#include "cenote/drivers/ros2/ros_encoding.hpp"

namespace cenote {

Helm::Helm(RosNode& node, const std::string& topic)
    : writer_(node.advertise({topic, "geometry_msgs/Twist"})),
      watchdog_([this](const std::stop_token& token) { watch(token); }) {}

Helm::~Helm() {
  command({}, 0);
  writer_.flush(0.3);
}

void Helm::command(const VelocityCommand& velocity, double for_seconds) {
  const std::scoped_lock lock(mutex_);
  writer_.write(encode_twist(velocity));
  stop_at_ = node_time() + std::llround(for_seconds * 1e9);
}

bool Helm::has_stopped() const {
  const std::scoped_lock lock(mutex_);
  return stop_at_ && node_time() >= *stop_at_;
}

void Helm::watch(const std::stop_token& token) {
  constexpr Nanoseconds kRepeatAfter = 100'000'000;
  for (Nanoseconds repeat_at = 0; !token.stop_requested();
       std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
    const std::scoped_lock lock(mutex_);
    if (!stop_at_ || node_time() < std::max(*stop_at_, repeat_at)) continue;
    writer_.write(encode_twist({}));
    repeat_at = node_time() + kRepeatAfter;
  }
}

}  // namespace cenote
