#include "cenote/drivers/ros2/robot_clock.hpp"

#include <algorithm>

#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/message_reader.hpp"

namespace cenote {
namespace {

constexpr Nanoseconds kClockWindow = 2'000'000'000;

}  // namespace

RobotClock::RobotClock(RosNode& node)
    : reader_(
          node.subscribe({"/clock", "rosgraph_msgs/Clock", {.depth = 1, .is_reliable = false}})) {}

void RobotClock::poll() {
  for (const Message& message : reader_.take()) {
    Nanoseconds time = 0;
    try {
      MessageReader reader(message);
      time = reader.get<uint32_t>() * Nanoseconds{1'000'000'000};
      time += reader.get<uint32_t>();
    } catch (const InputError&) {
      continue;
    }
    if (!ticks_.empty() && time == ticks_.back().time) continue;
    // A reset or a pause says nothing of the pace.
    if (!ticks_.empty() &&
        (time < ticks_.back().time || message.log_time > ticks_.back().heard_at + kClockWindow))
      ticks_.clear();
    ticks_.push_back({message.log_time, time});
    while (ticks_.front().heard_at < message.log_time - kClockWindow) ticks_.pop_front();
  }
}

void RobotClock::note_scan(Nanoseconds stamp) {
  const Nanoseconds offset = stamp - node_time();
  scan_offset_ = std::abs(offset) > kClockWindow ? offset : 0;
  // A /clock that the scans do not go by is some other system's.
  if (!ticks_.empty() && std::abs(stamp - ticks_.back().time) > 5 * kClockWindow) ticks_.clear();
}

Nanoseconds RobotClock::now() const {
  return ticks_.empty() ? node_time() + scan_offset_ : ticks_.back().time;
}

double RobotClock::slowness() const {
  constexpr double kSlowest = 20;
  if (ticks_.size() < 2) return 1;
  return std::clamp(seconds_of(ticks_.back().heard_at - ticks_.front().heard_at) /
                        seconds_of(ticks_.back().time - ticks_.front().time),
                    1.0, kSlowest);
}

}  // namespace cenote
