#include "cenote/drivers/ros2/velocity_commander.hpp"

#include <atomic>
#include <chrono>
#include <csignal>

#include "cenote/drivers/ros2/ros_encoding.hpp"

namespace cenote {
namespace {

constexpr const char* kTwist = "geometry_msgs/Twist";
constexpr const char* kTwistStamped = "geometry_msgs/TwistStamped";

std::atomic<bool> process_is_dying = false;

// DDS may not be called from a handler, so this leaves the stop to the watchdog.
void stop_and_die(int signal) {
  process_is_dying = true;
  const timespec time_to_stop{0, 200'000'000};
  nanosleep(&time_to_stop, nullptr);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

VelocityCommander::VelocityCommander(RosNode& node, std::string topic)
    : node_(node),
      topic_(std::move(topic)),

      watchdog_([this](const std::stop_token& token) { watch(token); }) {
  for (const int signal : {SIGHUP, SIGQUIT, SIGILL, SIGABRT, SIGBUS, SIGFPE, SIGSEGV, SIGPIPE}) {
    struct sigaction before {};
    if (sigaction(signal, nullptr, &before) != 0 || before.sa_handler != SIG_DFL) continue;
    std::signal(signal, stop_and_die);
    caught_signals_.push_back(signal);
  }
}

VelocityCommander::~VelocityCommander() {
  stop();
  for (const Endpoint* writer : {&plain_, &stamped_}) writer->flush(0.3);
  for (const int signal : caught_signals_) std::signal(signal, SIG_DFL);
}

// ROS's tools refuse a topic with two types, so none is offered that nobody wants. With no
// subscriber at all, the first command offers Twist.
void VelocityCommander::follow_subscribers() {
  const std::set<std::string> types = node_.types_subscribed_on(topic_);
  const std::scoped_lock lock(mutex_);
  const auto offer = [&](Endpoint& writer, const char* type, bool is_wanted) {
    if (is_wanted != writer.is_open())
      writer = is_wanted ? node_.advertise({topic_, type}) : Endpoint();
  };
  if (!types.contains(kTwist) && !types.contains(kTwistStamped)) return;
  offer(plain_, kTwist, types.contains(kTwist));
  offer(stamped_, kTwistStamped, types.contains(kTwistStamped));
}

void VelocityCommander::command(const Header& header, const VelocityCommand& velocity,
                                double for_seconds) {
  const std::scoped_lock lock(mutex_);
  if (!plain_.is_open() && !stamped_.is_open()) plain_ = node_.advertise({topic_, kTwist});
  frame_ = header.frame;
  clock_offset_ = header.stamp - node_time();
  write(process_is_dying ? VelocityCommand() : velocity);
  stop_at_ = node_time() + std::llround(for_seconds * 1e9);
}

void VelocityCommander::stop() {
  const std::scoped_lock lock(mutex_);
  write({});
  stop_at_ = node_time();
}

bool VelocityCommander::has_stopped() const {
  const std::scoped_lock lock(mutex_);
  return stop_at_ && node_time() >= *stop_at_;
}

void VelocityCommander::write(const VelocityCommand& velocity) const {
  if (plain_.is_open()) plain_.write(encode_twist(velocity));
  if (stamped_.is_open())
    stamped_.write(encode_twist(velocity, Header{node_time() + clock_offset_, frame_}));
}

void VelocityCommander::watch(const std::stop_token& token) {
  constexpr Nanoseconds kRepeatAfter = 100'000'000;
  for (Nanoseconds repeat_at = 0; !token.stop_requested();
       std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
    const std::scoped_lock lock(mutex_);
    if (!stop_at_ || (!process_is_dying && node_time() < std::max(*stop_at_, repeat_at))) continue;
    write({});
    repeat_at = node_time() + kRepeatAfter;
  }
}

}  // namespace cenote
