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
  for (; next_ < reader_.size() && (samples_.empty() || samples_.back().stamp < stamp); ++next_) {
    const Nanoseconds logged = reader_.at(next_).log_time;
    if (logged - log_time > kLoggingSpread) break;
    if (logged >= earliest) add(logged);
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

void PoseFeed::add(Nanoseconds log_time) {
  if (kind_ != MessageKind::imu) {
    const bool is_odometry = kind_ == MessageKind::odometry;
    for (const Transform& each :
         decoded(reader_, next_, is_odometry ? decode_odometry : decode_transforms)) {
      if (is_odometry || each.child == child_)
        add({each.header.stamp, log_time, each.parent_from_child});
    }
  } else {
    constexpr double kFastestTurn = 100;  // rad/s
    const auto [header, turn_rate, acceleration] = decoded(reader_, next_, decode_imu);
    if (!(turn_rate.norm() < kFastestTurn)) return;
    if (samples_.empty()) return add({header.stamp, log_time, Pose::Identity()});
    const Sample& last = samples_.back();
    const double seconds = static_cast<double>(header.stamp - last.stamp) * 1e-9;
    if (seconds > 0)
      add({header.stamp, log_time,
           last.pose * Eigen::AngleAxisd(turn_rate.norm() * seconds, turn_rate.normalized())});
  }
}

void PoseFeed::add(const Sample& sample) {
  samples_.insert(std::ranges::upper_bound(samples_, sample.stamp, {}, &Sample::stamp), sample);
}

}  // namespace cenote
