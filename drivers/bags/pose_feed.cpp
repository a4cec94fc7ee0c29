#include "cenote/drivers/bags/pose_feed.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

PoseFeed::PoseFeed(TopicReader reader, std::string child)
    : reader_(std::move(reader)), kind_(kind_of(reader_.topic())), child_(std::move(child)) {}

std::optional<Pose> PoseFeed::at(Nanoseconds stamp, Nanoseconds log_time) {
  constexpr Nanoseconds kHeldFor = 1'000'000'000;
  const Nanoseconds earliest = log_time - kLoggingSpread;
  if (!asked_at_ || log_time < *asked_at_ || earliest > *asked_at_) {
    samples_.clear();
    next_ = reader_.start_for(earliest);
  }
  asked_at_ = log_time;
  while (!samples_.empty() && samples_.front().log_time < earliest) samples_.pop_front();
  for (; next_ < reader_.size() && (samples_.empty() || samples_.back().stamp < stamp);) {
    const Nanoseconds logged = reader_.at(next_).log_time;
    if (logged - log_time > kLoggingSpread) break;
    const size_t index = next_++;  // A malformed message is met only once.
    if (logged >= earliest) add(index, logged);
  }

  if (samples_.empty()) return std::nullopt;
  const auto after = std::ranges::lower_bound(samples_, stamp, {}, &Sample::stamp);
  if (after == samples_.begin() || after == samples_.end() || after->stamp == stamp) {
    const Sample& nearest = after == samples_.end() ? samples_.back() : *after;
    return std::abs(nearest.stamp - stamp) <= kHeldFor ? std::optional(nearest.pose) : std::nullopt;
  }
  const Sample& before = after[-1];
  return interpolated(
      before.pose, after->pose,
      static_cast<double>(stamp - before.stamp) / static_cast<double>(after->stamp - before.stamp));
}

void PoseFeed::add(size_t index, Nanoseconds log_time) {
  if (kind_ != MessageKind::imu) {
    const bool is_odometry = kind_ == MessageKind::odometry;
    for (const Transform& each :
         decoded(reader_, index, is_odometry ? decode_odometry : decode_transforms)) {
      if (is_odometry || each.child == child_)
        add({each.header.stamp, log_time, each.parent_from_child, each.velocity_is_lost});
    }
  } else {
    constexpr double kFastestTurn = 100;  // rad/s
    const auto [header, turn_rate, acceleration] = decoded(reader_, index, decode_imu);
    if (!(turn_rate.norm() < kFastestTurn)) return;
    Sample sample{header.stamp,
                  log_time,
                  Pose::Identity(),
                  false,
                  {seconds_of(header.stamp), turn_rate, acceleration}};
    if (!samples_.empty()) {
      const double seconds = static_cast<double>(header.stamp - samples_.back().stamp) * 1e-9;
      if (seconds <= 0) return;
      sample.pose = samples_.back().pose *
                    Eigen::AngleAxisd(turn_rate.norm() * seconds, turn_rate.normalized());
    }
    add(sample);
  }
}

bool PoseFeed::lost_velocity_since(Nanoseconds from, Nanoseconds stamp) const {
  return std::ranges::any_of(samples_, [&](const Sample& sample) {
    return sample.velocity_is_lost && sample.stamp > from && sample.stamp <= stamp;
  });
}

std::vector<ImuSample> PoseFeed::imu_since(Nanoseconds from, Nanoseconds stamp) const {
  constexpr double kHardestPush = 1e4;  // m/s²
  std::vector<ImuSample> readings;
  for (const Sample& sample : samples_) {
    if (sample.stamp > from && sample.stamp <= stamp &&
        sample.imu.acceleration.norm() < kHardestPush)
      readings.push_back(sample.imu);
  }
  return readings;
}

void PoseFeed::add(const Sample& sample) {
  samples_.insert(std::ranges::upper_bound(samples_, sample.stamp, {}, &Sample::stamp), sample);
}

}  // namespace cenote
