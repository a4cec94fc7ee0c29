#include "cenote/drivers/ros2/live_feed.hpp"

#include <utility>

#include "cenote/drivers/files/diagnostics.hpp"

namespace cenote {
namespace {

constexpr Nanoseconds kMillisecond = 1'000'000;

std::vector<std::string> names_of(const std::vector<Sensor>& sensors) {
  std::vector<std::string> names;
  for (const Sensor& sensor : sensors) names.push_back(sensor.reader.topic().name);
  return names;
}

std::vector<std::string> bulky_topics_of(const Rig& rig) {
  std::vector<std::string> names = names_of(rig.sensors);
  if (rig.camera) names.push_back(rig.camera->topic());
  return names;
}

// A message too short to hold a stamp gets its time of arrival.
Nanoseconds stamp_at(TopicReader& reader, size_t index) {
  try {
    return MessageReader(reader.at(index)).header().stamp;
  } catch (const InputError&) {
    return reader.at(index).log_time;
  }
}

}  // namespace

LiveFeed::LiveFeed(RosNode& node, LogOptions options, bool is_driven)
    : options_(std::move(options)),
      is_driven_(is_driven),
      longest_backlog_(is_driven ? 0.05 : 1.5),
      store_(node, options_),
      readings_(options_),
      clock_(node),
      checks_(options_.input, is_driven) {
  options_.awaits_scans = true;
  for (std::string& name : options_.topics) name = FilePath("/") / name;
  store_.allow_only_scans_on({options_.topics.begin(), options_.topics.end()});
}

bool LiveFeed::has_scans() const {
  const auto gives_frames = [&](const Topic& topic) {
    const MessageKind kind = kind_of(topic);
    if (options_.has_no_scans)
      return kind == MessageKind::odometry || kind == MessageKind::imu || kind == MessageKind::fix;
    return kind <= MessageKind::range && topic.name != FilePath("/") / options_.camera_topic &&
           (options_.ranges.empty() || topic.name != options_.topic_of(ReadingKind::range));
  };
  const auto count = std::ranges::count_if(store_.topics(), gives_frames);
  return count > 0 && std::cmp_greater_equal(count, options_.topics.size());
}

// Discovery finds a robot's topics one by one, so the choice waits a little after the first scan.
void LiveFeed::choose_topics() {
  constexpr Nanoseconds kSettling = 700 * kMillisecond;
  constexpr Nanoseconds kLongestWait = 3000 * kMillisecond;
  constexpr Nanoseconds kLongestWaitForBody = 8000 * kMillisecond;
  if (!has_scans()) return;
  first_scan_at_ = first_scan_at_.value_or(node_time());
  const Nanoseconds waited = node_time() - *first_scan_at_;
  if (waited < (store_.awaits_messages() ? kLongestWait : kSettling) ||
      node_time() < chosen_at_ + kSettling / 2)
    return;
  chosen_at_ = node_time();
  const bool is_patient = waited < kLongestWaitForBody;
  try {
    auto maker = std::make_unique<FrameMaker>(store_, options_);
    const Rig& rig = maker->rig();
    const bool knows_body = rig.frames.joins(rig.body, rig.sensors.front().frame) &&
                            (rig.odometry || rig.body.ends_with("base_link"));
    if (!knows_body && is_driven_ && is_patient) return;
    store_.drop_scans_other_than(bulky_topics_of(rig));
    adopt(std::move(maker), *first_scan_at_ - 100 * kMillisecond);
  } catch (const InputError&) {
    // A topic that the user has named may be yet to start.
    const auto is_named = [](const std::string& topic) {
      return !topic.empty() && topic != "none";
    };
    if (!is_patient || !(is_named(options_.odometry_topic) || is_named(options_.imu_topic) ||
                         is_named(options_.camera_topic)))
      throw;
  }
}

// A moving transform has no topic of its own, so one that is missing is looked for now and then.
void LiveFeed::reconsider_topics() {
  constexpr Nanoseconds kLeastInterval = 500 * kMillisecond;
  const Rig& rig = maker_->rig();
  const bool is_incomplete = !rig.odometry || !rig.warnings.empty() || rig.is_imu_unplaced;
  if (node_time() < chosen_at_ + kLeastInterval ||
      (store_.revision() == revision_ && !is_incomplete))
    return;
  chosen_at_ = node_time();
  revision_ = store_.revision();
  LogOptions same_sensors = options_;
  same_sensors.topics = names_of(rig.sensors);
  // The run has been tracking one frame, and cannot go on with another.
  LogOptions any_sensors = options_;
  same_sensors.body = any_sensors.body = rig.body;
  bool was_refused = false;
  for (const LogOptions& options : {any_sensors, same_sensors}) {
    try {
      auto maker = std::make_unique<FrameMaker>(store_, options);
      if (rig.odometry && !maker->rig().odometry) return;
      adopt(std::move(maker), node_time() - 100 * kMillisecond);
      // A sensor that was refused is still listened to, since its transform may be yet to come.
      if (!was_refused) store_.drop_scans_other_than(bulky_topics_of(maker_->rig()));
      return;
    } catch (const InputError& error) {
      was_refused = true;
      const std::string cause = error.what();
      warn_once("a new topic is not used: " + cause.substr(0, cause.find('\n')));
    }
  }
}

void LiveFeed::adopt(std::unique_ptr<FrameMaker> maker, Nanoseconds since) {
  const std::vector<std::string> before =
      maker_ ? names_of(maker_->rig().sensors) : std::vector<std::string>();
  std::vector<size_t> passed;
  for (const Sensor& sensor : maker->rig().sensors) {
    const auto known = std::ranges::find(before, sensor.reader.topic().name);
    passed.push_back(known == before.end() ? sensor.reader.start_for(since)
                                           : passed_[known - before.begin()]);
  }
  passed_ = std::move(passed);
  // The feed in hand remembers the odometry's resets.
  std::optional<PoseFeed>& odometry = maker->rig().odometry;
  if (maker_ && odometry && maker_->rig().odometry &&
      odometry->has_same_source(*maker_->rig().odometry))
    odometry = maker_->rig().odometry;
  maker_ = std::move(maker);
  revision_ = store_.revision();
  const Rig& rig = maker_->rig();

  for (const std::string& warning : rig.warnings) warn_once(warning);
  if (is_driven_ && rig.body != rig.odometry_child && !rig.body.ends_with("base_link"))
    warn_once(rig.odometry_child + " appeared too late, so commands stay along the axes of " +
              rig.body);
  for (const std::string& each : rig.notes) note(each);
  checks_.prepare(maker_->hints());
}

void LiveFeed::find_root(const Frame& frame) {
  const Rig& rig = maker_->rig();
  root_.reset();
  if (rig.odometry && !frame.odometry_from_body) return;
  const std::string& lowest = rig.odometry ? rig.odometry_frame : rig.body;
  const std::vector<std::string> lineage = rig.frames.lineage(lowest);
  const bool is_fixed = rig.odometry || std::ranges::any_of(lineage, [&](const std::string& each) {
                          return rig.frames.moves(each);
                        });
  const Pose published =
      maker_->published_odometry(last_stamp_).value_or(Pose::Identity()) * named_from_body();
  if (frame.odometry_from_body)
    published_from_odometry_ = published * frame.odometry_from_body->inverse();
  root_ = {lineage.back(), maker_->between(lineage.back(), lowest, last_stamp_) * published,
           is_fixed};
}

void LiveFeed::find_imu_source(const Frame& frame) {
  imu_source_.reset();
  if (frame.imu.empty()) return;
  const Rig& rig = maker_->rig();
  const InputConfig& input = checks_.input();
  const Eigen::Matrix3d body_from_imu =
      (reported_from_named_body(input) * rotation_of(input.imu_rotation) *
       maker_->body_from(rig.imu_frame, last_stamp_))
          .linear();
  imu_source_ = {rig.imu.value().topic().name, rig.imu->clock(),
                 unit_or_one(input.gyro_unit) * body_from_imu,
                 unit_or_one(input.accelerometer_unit) * body_from_imu};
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
  const Nanoseconds longest_wait =
      std::max<Nanoseconds>(60 * kMillisecond, std::llround(longest_backlog_ / 2 * 1e9));
  constexpr Nanoseconds kOldestOdometry = 300 * kMillisecond;
  constexpr Nanoseconds kImuSlack = 8 * kMillisecond;  // for which its last reading can be held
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
    options_.topics = names_of(rig.sensors);
    maker_.reset();
    return std::nullopt;
  }
  const InputConfig& input = checks_.input();
  const Nanoseconds odometry_stamp =
      stamp + (input.odometry_clock.empty() ? 0 : std::llround(1e9 * input.odometry_clock[0]));
  const bool is_early =
      (rig.odometry && !rig.odometry->reaches(odometry_stamp + maker_->sweep_time(), logged)) ||
      (rig.imu && !rig.imu->reaches(stamp + maker_->sweep_time() - kImuSlack, logged));
  if (is_early && node_time() < logged + longest_wait) {
    --passed_[*chosen];
    return std::nullopt;
  }
  // A driver that has hung may send its last scan again and again.
  if (stamp == last_stamp_ && rig.sensors.size() == 1 && !maker_->has_single_beams() && is_driven_)
    return std::nullopt;
  Frame frame = checks_.take(maker_->frame(rig.sensors[*chosen], index, input), maker_->hints());
  if (is_driven_ && rig.odometry &&
      !rig.odometry->reaches(odometry_stamp - kOldestOdometry, logged))
    frame.odometry_from_body.reset();
  clock_.note_scan(last_stamp_ = stamp);
  find_root(frame);
  find_imu_source(frame);
  return frame;
}

std::optional<Frame> LiveFeed::next() {
  std::optional<Frame> frame = next_scan();
  if (!frame) return frame;
  for (std::string& complaint : readings_.complete(*frame, store_, *maker_)) {
    ++malformed_;
    complaint_ = std::move(complaint);
  }
  return frame;
}

std::optional<Frame> LiveFeed::next_scan() {
  store_.poll();
  clock_.poll();
  maker_ ? reconsider_topics() : choose_topics();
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
