#include "cenote/drivers/bags/frame_maker.hpp"

#include "cenote/core/internal/deskew.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/topic_names.hpp"

namespace cenote {
namespace {

bool is_about_level(const Pose& pose) { return std::abs(pose(2, 2)) > std::cos(radians(3)); }

// A laser may hang upside down.
Pose flattened(const Pose& pose) {
  Pose flat = level_pose({pose(0, 3), pose(1, 3), 0}, yaw_of(pose));
  if (pose(2, 2) < 0) flat.linear().rightCols<2>() *= -1;
  return flat;
}

}  // namespace

FrameMaker::FrameMaker(MessageStore& store, const LogOptions& options) : rig_(store, options) {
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
}

bool FrameMaker::has_single_beams() const {
  return std::ranges::all_of(
      rig_.sensors, [](const Sensor& sensor) { return sensor.kind == MessageKind::range; });
}

LogHints FrameMaker::hints() const {
  const Sensor& first = rig_.sensors.front();
  const bool is_named_optical = mentions(first.frame, {"optical"});
  const bool is_image = first.kind == MessageKind::image;
  const std::string fixed = lower_case(rig_.odometry_frame);
  return {.is_optical = rig_.body == first.frame && (is_image || is_named_optical),
          .has_unnamed_optics = !is_named_optical && rig_.frames.joins(first.frame, rig_.body) &&
                                (is_image || first.frame != rig_.body),
          .is_imu_unplaced = rig_.is_imu_unplaced,
          .is_odometry_named_ned = fixed == "ned" || fixed.starts_with("ned_") ||
                                   fixed.ends_with("_ned") || fixed.ends_with("/ned") ||
                                   fixed.ends_with("_frd"),
          .logged_clock_difference = seconds_of(rig_.odometry_clock)};
}

RawFrame FrameMaker::frame(Sensor& sensor, size_t index, const InputConfig& how) {
  log_time_ = sensor.reader.at(index).log_time;
  odometry_clock_ = how.odometry_clock.empty() ? 0 : std::llround(1e9 * how.odometry_clock[0]);
  if (rig_.odometry) rig_.odometry->set_format(how.odometry);
  TimedScan timed = sensor.scan(index);
  const Nanoseconds stamp = timed.header.stamp;
  const bool is_fixed = !sensor.fixed_frame.empty();
  // One topic may carry a whole ring of sensors.
  const std::string& mount = !is_fixed && rig_.frames.joins(timed.header.frame, rig_.body)
                                 ? timed.header.frame
                                 : sensor.frame;
  RawFrame raw{
      {seconds_of(stamp), odometry_at(stamp), body_from(mount, stamp), std::move(timed.scan)},
      timed.origin};
  if (!rig_.frames.joins(mount, rig_.body) && sensor.kind == MessageKind::image)
    raw.frame.body_from_sensor = level_from_optical();
  for (const std::string& lidar : sensor.lidars)
    raw.body_from_lidars.push_back(body_from(lidar, stamp));
  if (is_fixed)
    raw.cloud_from_body = rig_.frames.joins(sensor.fixed_frame, rig_.body)
                              ? between(sensor.fixed_frame, rig_.body, stamp)
                              : published_odometry(stamp);
  const Nanoseconds own = stamp + odometry_clock_;
  if (rig_.odometry && rig_.odometry->lost_velocity_since(own - kLoggingSpread, own) && index > 0) {
    const Nanoseconds period = log_time_ - sensor.reader.at(index - 1).log_time;
    raw.frame.velocity_is_lost = rig_.odometry->lost_velocity_since(own - period, own);
  }
  raw.frame.sweep.delays = std::move(timed.delays);
  add_sweep(raw, mount, stamp);
  if (rig_.imu) add_imu(raw, stamp);
  return raw;
}

void FrameMaker::add_sweep(RawFrame& raw, const std::string& mount, Nanoseconds stamp) {
  sweep_time_ = 0;
  const std::optional<Pose>& now = raw.frame.odometry_from_body;
  for (const double delay : knots_over(raw.frame.sweep.delays)) {
    sweep_time_ = std::llround(std::max(delay, 0.0) * 1e9);
    const Nanoseconds time = stamp + std::llround(delay * 1e9);
    const std::optional<Pose> then = odometry_at(time);
    if (now && !then) return raw.knots.clear();
    raw.knots.push_back({delay, now ? std::optional(now->inverse() * *then) : std::nullopt,
                         body_from(mount, time)});
  }
}

// More than one scan's worth, so that a frame does not depend on which was read before it. Those
// after the sweep allow for an offset of the clocks, and for a sweep that gives no times.
void FrameMaker::add_imu(RawFrame& raw, Nanoseconds stamp) {
  const Nanoseconds before = rig_.sensors.front().has_scans() ? 2'000'000'000 : 500'000'000;
  constexpr Nanoseconds kAfter = 150'000'000;
  const Pose body_from_imu = body_from(rig_.imu_frame, stamp);
  raw.frame.imu_position = body_from_imu.translation();
  raw.frame.imu = rig_.imu->between(stamp - before, stamp + sweep_time_ + kAfter, log_time_);
  for (ImuSample& sample : raw.frame.imu) {
    sample.turn_rate = body_from_imu.linear() * sample.turn_rate;
    sample.acceleration = body_from_imu.linear() * sample.acceleration;
  }
}

Pose FrameMaker::body_from(const std::string& frame, Nanoseconds time) {
  if (!rig_.frames.joins(frame, rig_.body)) return Pose::Identity();
  const Pose mount = between(rig_.body, frame, time);
  return is_flat_ && frame != rig_.imu_frame ? flattened(mount) : mount;
}

std::optional<Pose> FrameMaker::odometry_at(Nanoseconds time) {
  std::optional<Pose> pose =
      rig_.odometry ? rig_.odometry->at(time + odometry_clock_, log_time_) : std::nullopt;
  if (pose && rig_.body != rig_.odometry_child)
    pose = *pose * between(rig_.odometry_child, rig_.body, time);
  return pose && is_flat_ ? flattened(*pose) : pose;
}

std::optional<Pose> FrameMaker::published_odometry(Nanoseconds stamp) {
  const std::optional<Pose> pose = odometry_at(stamp);
  if (!pose) return std::nullopt;
  return rig_.odometry->repaired_from_raw(stamp + odometry_clock_).inverse() * *pose;
}

}  // namespace cenote
