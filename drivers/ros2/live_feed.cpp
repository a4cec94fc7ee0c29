#include "cenote/drivers/ros2/live_feed.hpp"

#include <utility>

namespace cenote {
namespace {

constexpr Nanoseconds kMillisecond = 1'000'000;

// That of a message too short to have one is when it came.
Nanoseconds stamp_at(TopicReader& reader, size_t index) {
  try {
    return MessageReader(reader.at(index)).header().stamp;
  } catch (const InputError&) {
    return reader.at(index).log_time;
  }
}

}  // namespace

LiveFeed::LiveFeed(RosNode& node, LogOptions options, double longest_backlog)
    : options_(std::move(options)),
      longest_backlog_(longest_backlog),
      store_(node),
      readings_(node, options_) {
  for (std::string& name : options_.topics) name = FilePath("/") / name;
  store_.keep_only_scans_on({options_.topics.begin(), options_.topics.end()});
}

bool LiveFeed::has_scans() const {
  const auto count = std::ranges::count_if(
      store_.topics(), [&](const Topic& topic) { return kind_of(topic) <= MessageKind::range; });
  return count > 0 && std::cmp_greater_equal(count, options_.topics.size());
}

// Discovery finds a robot's topics one by one, so the choice waits a little after the first scan.
void LiveFeed::choose_topics() {
  constexpr Nanoseconds kSettling = 700 * kMillisecond;
  constexpr Nanoseconds kLongestWait = 3000 * kMillisecond;
  if (!has_scans()) return;
  first_scan_at_ = first_scan_at_.value_or(node_time());
  if (node_time() < *first_scan_at_ + (store_.awaits_poses() ? kLongestWait : kSettling)) return;
  passed_.clear();
  maker_.emplace(store_, options_);
  options_.topics.clear();
  for (Sensor& sensor : maker_->rig().sensors) {
    passed_.push_back(sensor.reader.start_for(*first_scan_at_ - 100 * kMillisecond));
    options_.topics.push_back(sensor.reader.topic().name);
  }
  store_.keep_only_scans_on({options_.topics.begin(), options_.topics.end()});
}

void LiveFeed::drop_backlog(size_t sensor) {
  TopicReader& reader = maker_->rig().sensors[sensor].reader;
  const size_t newest = reader.size() - 1;
  const double backlog =
      maker_->has_single_beams() ? std::max(longest_backlog_, 2.0) : longest_backlog_;
  const Nanoseconds newest_stamp = stamp_at(reader, newest);
  size_t& next = passed_[sensor];
  for (const size_t oldest = reader.start_for(0);
       next < newest &&
       (next < oldest || seconds_of(newest_stamp - stamp_at(reader, next)) > backlog);
       ++next)
    dropped_ += last_stamp_ == 0 ? 0 : 1;
}

std::optional<Frame> LiveFeed::next_message() {
  const Nanoseconds wait_for_odometry =
      std::max<Nanoseconds>(60 * kMillisecond, std::llround(longest_backlog_ / 2 * 1e9));
  constexpr Nanoseconds kClockReset = 2000 * kMillisecond;
  Rig& rig = maker_->rig();
  std::optional<size_t> chosen;
  Nanoseconds logged = INT64_MAX;
  for (size_t i = 0; i < passed_.size(); ++i) {
    drop_backlog(i);
    TopicReader& reader = rig.sensors[i].reader;
    if (passed_[i] == reader.size() || reader.at(passed_[i]).log_time >= logged) continue;
    logged = reader.at(passed_[i]).log_time;
    chosen = i;
  }
  if (!chosen) return std::nullopt;
  const size_t index = passed_[*chosen]++;
  const Nanoseconds stamp = stamp_at(rig.sensors[*chosen].reader, index);
  if (stamp < last_stamp_ - kClockReset) {  // The poses in hand are from another timeline.
    store_.forget_before(logged - 100 * kMillisecond);
    first_scan_at_ = logged;
    last_stamp_ = 0;
    maker_.reset();
    return std::nullopt;
  }
  if (rig.odometry && node_time() < logged + wait_for_odometry &&
      !rig.odometry->reaches(stamp, logged)) {
    --passed_[*chosen];
    return std::nullopt;
  }
  Frame frame = maker_->frame(rig.sensors[*chosen], index);
  last_stamp_ = stamp;
  return frame;
}

std::optional<Frame> LiveFeed::next() {
  std::optional<Frame> frame = next_scan();
  for (std::string& complaint : readings_.poll()) {
    ++malformed_;
    complaint_ = std::move(complaint);
  }
  if (frame) frame->readings = readings_.up_to(frame->time);
  return frame;
}

std::optional<Frame> LiveFeed::next_scan() {
  store_.poll();
  if (!maker_) choose_topics();
  while (maker_) {
    try {
      std::optional<Frame> frame = next_message();
      if (!frame || !maker_->has_single_beams()) return frame;
      std::optional<Frame> whole = sweep_.ends_before(*frame)
                                       ? std::optional(std::exchange(sweep_, {}).whole())
                                       : std::nullopt;
      sweep_.add(*std::move(frame));
      if (whole) return whole;
    } catch (const InputError& error) {
      ++malformed_;
      complaint_ = error.what();
    }
  }
  return std::nullopt;
}

}  // namespace cenote
