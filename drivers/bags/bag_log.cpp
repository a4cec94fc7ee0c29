#include "cenote/drivers/bags/bag_log.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/rig.hpp"

namespace cenote {
namespace {

using PoseAt = std::function<std::optional<Pose>(Nanoseconds)>;

// Between knots the sensor is taken to move in a straight line.
void deskew(TimedScan& timed, const PoseAt& fixed_from_sensor) {
  constexpr int kSpans = 16;
  if (timed.delays.empty()) return;
  const auto [first, last] = std::ranges::minmax(timed.delays);
  const std::optional<Pose> at_stamp = fixed_from_sensor(timed.header.stamp);
  if (!at_stamp || first == last) return;
  std::array<Eigen::Isometry3f, kSpans + 1> now_from_knot;
  for (int knot = 0; knot <= kSpans; ++knot) {
    const double delay = first + static_cast<double>(last - first) * knot / kSpans;
    const std::optional<Pose> then =
        fixed_from_sensor(timed.header.stamp + std::llround(delay * 1e9));
    if (!then) return;
    now_from_knot[knot] = (at_stamp->inverse() * *then).cast<float>();
  }
  for (size_t i = 0; i < timed.delays.size(); ++i) {
    const float spans = kSpans * ((timed.delays[i] - first) / (last - first));
    const int knot = std::min(static_cast<int>(spans), kSpans - 1);
    const float share = spans - static_cast<float>(knot);
    Point& hit = timed.scan.hits[i];
    hit = (1 - share) * (now_from_knot[knot] * hit) + share * (now_from_knot[knot + 1] * hit);
  }
}

bool is_about_level(const Pose& pose) { return std::abs(pose(2, 2)) > std::cos(radians(3)); }

// A laser may hang upside down.
Pose flattened(const Pose& pose) {
  Pose flat = level_pose({pose(0, 3), pose(1, 3), 0}, yaw_of(pose));
  if (pose(2, 2) < 0) flat.linear().rightCols<2>() *= -1;
  return flat;
}

class BagLog : public Log {
 public:
  BagLog(Bag bag, const LogOptions& options)
      : bag_(std::move(bag)), rig_(bag_, options), passed_(rig_.sensors.size(), 0) {
    const Sensor& first = rig_.sensors.front();
    is_optical = rig_.body == first.frame && (first.kind == MessageKind::image ||
                                              first.frame.find("optical") != std::string::npos);
    // A laser that nods or spins passes through level too, so each is looked at several times.
    const auto is_level_laser = [&](Sensor& sensor) {
      constexpr size_t kScansApart = 7;
      for (size_t i = 0;
           sensor.kind == MessageKind::laser && i < std::min(sensor.reader.size(), 5 * kScansApart);
           i += kScansApart) {
        log_time_ = sensor.reader.at(i).log_time;
        if (!is_about_level(body_from(sensor.frame, sensor.scan(i).header.stamp))) return false;
      }
      return sensor.kind == MessageKind::laser;
    };
    is_flat_ = options.may_flatten && std::ranges::all_of(rig_.sensors, is_level_laser);
    notes = rig_.notes;
    warnings = bag_.warnings();
    warnings.insert(warnings.end(), rig_.warnings.begin(), rig_.warnings.end());
  }

  std::string format() const override { return bag_.format(); }
  size_t size() const override {
    size_t scans = 0;
    for (const Sensor& sensor : rig_.sensors) scans += sensor.reader.size();
    return scans;
  }

  Frame frame(size_t index) override {
    const size_t chosen = pass_up_to(index);
    Sensor& sensor = rig_.sensors[chosen];
    log_time_ = sensor.reader.at(passed_[chosen]).log_time;
    TimedScan timed = sensor.scan(passed_[chosen]);
    const Nanoseconds stamp = timed.header.stamp;
    // One topic may carry a whole ring of sensors.
    const std::string& mount =
        rig_.frames.joins(timed.header.frame, rig_.body) ? timed.header.frame : sensor.frame;
    deskew(timed, [&](Nanoseconds time) -> std::optional<Pose> {
      const std::optional<Pose> body = fixed_from_body(time);
      return body ? std::optional(*body * body_from(mount, time)) : std::nullopt;
    });
    Pose body_from_sensor = body_from(mount, stamp);
    if (!rig_.frames.joins(mount, rig_.body) && sensor.kind == MessageKind::image)
      body_from_sensor = level_from_optical();
    const Nanoseconds whole_seconds = stamp / 1'000'000'000;
    return {static_cast<double>(whole_seconds) + static_cast<double>(stamp % 1'000'000'000) / 1e9,
            rig_.odometry ? fixed_from_body(stamp) : std::nullopt, body_from_sensor,
            std::move(timed.scan)};
  }

 private:
  // Returns the sensor whose turn it then is.
  size_t pass_up_to(size_t index) {
    if (passed_.size() == 1) passed_[0] = position_ = index;
    if (index < position_) {
      std::ranges::fill(passed_, 0);
      position_ = 0;
    }
    for (;; ++position_) {
      size_t earliest = 0;
      Nanoseconds soonest = INT64_MAX;
      for (size_t i = 0; i < passed_.size(); ++i) {
        TopicReader& reader = rig_.sensors[i].reader;
        if (passed_[i] == reader.size() || reader.at(passed_[i]).log_time >= soonest) continue;
        soonest = reader.at(passed_[i]).log_time;
        earliest = i;
      }
      if (position_ == index) return earliest;
      ++passed_[earliest];
    }
  }

  Pose body_from(const std::string& frame, Nanoseconds time) {
    if (!rig_.frames.joins(frame, rig_.body)) return Pose::Identity();
    const Pose mount = rig_.frames.between(rig_.body, frame, time, log_time_);
    return is_flat_ && frame != rig_.gyro_frame ? flattened(mount) : mount;
  }

  // With neither odometry nor a gyro, only the sensor's own joints move.
  std::optional<Pose> fixed_from_body(Nanoseconds time) {
    std::optional<Pose> pose = Pose::Identity();
    if (rig_.odometry) pose = rig_.odometry->at(time, log_time_);
    if (rig_.gyro && (pose = rig_.gyro->at(time, log_time_)))
      pose = *pose * body_from(rig_.gyro_frame, time).inverse();
    return pose && is_flat_ ? flattened(*pose) : pose;
  }

  Bag bag_;
  Rig rig_;
  std::vector<size_t> passed_;  // messages of each sensor
  size_t position_ = 0;
  bool is_flat_ = false;      // so that the map is one layer of voxels
  Nanoseconds log_time_ = 0;  // of the scan in hand
};

}  // namespace

std::unique_ptr<Log> open_bag_log(Bag bag, const LogOptions& options) {
  return std::make_unique<BagLog>(std::move(bag), options);
}

}  // namespace cenote
