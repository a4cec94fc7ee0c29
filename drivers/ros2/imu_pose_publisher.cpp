#include "cenote/drivers/ros2/imu_pose_publisher.hpp"

#include "cenote/drivers/bags/cdr_writer.hpp"

namespace cenote {

ImuPosePublisher::ImuPosePublisher(RosNode& node, const LiveConfig& config, ImuSource source)
    : topic_(source.topic),
      map_frame_(config.map_frame),
      readings_(node.subscribe({topic_, "sensor_msgs/Imu", {.depth = 400, .is_reliable = false}})),
      poses_(node.advertise({config.prefix + "/imu_pose", "geometry_msgs/PoseStamped", {400}})),
      source_(std::move(source)),
      thread_([this](const std::stop_token& stop) {
        for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
          for (const Message& reading : readings_.take()) publish(reading);
        }
      }) {}

void ImuPosePublisher::restart_from(const InertialState& state, const ImuSource& source) {
  const std::lock_guard lock(mutex_);
  state_ = state;
  scan_time_ = state.time;
  source_ = source;
}

void ImuPosePublisher::publish(const Message& reading) {
  constexpr double kLongestAhead = 1;  // s; an IMU alone soon drifts too far to be of use
  try {
    const auto [header, turn_rate, acceleration] = decode_imu(reading);
    const std::lock_guard lock(mutex_);
    const Nanoseconds stamp = header.stamp - source_.clock;
    const double time = seconds_of(stamp);
    history_.add(std::array{ImuSample{time, source_.from_gyro * turn_rate,
                                      source_.from_accelerometer * acceleration}},
                 time);
    if (!state_ || time <= state_->time || time > scan_time_ + kLongestAhead ||
        !history_.covers(state_->time, time))
      return;
    state_->integrate_to(time, history_);
    const Header on_scans_clock{stamp - std::llround(1e9 * state_->time_offset), map_frame_};
    poses_.write(CdrWriter().header(on_scans_clock).pose(state_->map_from_body()).data());
  } catch (const InputError&) {
    // The feed reads the same message, and counts it as malformed.
  }
}

}  // namespace cenote
