#include "cenote/drivers/bags/frame_maker.hpp"

#include "cenote/core/internal/geometry.hpp"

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

}  // namespace

FrameMaker::FrameMaker(MessageStore& store, const LogOptions& options) : rig_(store, options) {
  const Sensor& first = rig_.sensors.front();
  is_optical_ = rig_.body == first.frame && (first.kind == MessageKind::image ||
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
}

bool FrameMaker::has_single_beams() const {
  return std::ranges::all_of(
      rig_.sensors, [](const Sensor& sensor) { return sensor.kind == MessageKind::range; });
}

Frame FrameMaker::frame(Sensor& sensor, size_t index) {
  log_time_ = sensor.reader.at(index).log_time;
  TimedScan timed = sensor.scan(index);
  const Nanoseconds stamp = timed.header.stamp;
  sweep_time_ =
      timed.delays.empty() ? 0 : std::llround(std::max(std::ranges::max(timed.delays), 0.0F) * 1e9);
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
  Frame result{seconds_of(stamp), rig_.odometry ? fixed_from_body(stamp) : std::nullopt,
               body_from_sensor, std::move(timed.scan)};
  if (rig_.odometry && rig_.odometry->lost_velocity_since(stamp - kLoggingSpread, stamp) &&
      index > 0) {
    const Nanoseconds period = log_time_ - sensor.reader.at(index - 1).log_time;
    result.velocity_is_lost = rig_.odometry->lost_velocity_since(stamp - period, stamp);
  }
  if (rig_.gyro) result.imu = imu_before(stamp);
  return result;
}

Pose FrameMaker::body_from(const std::string& frame, Nanoseconds time) {
  if (!rig_.frames.joins(frame, rig_.body)) return Pose::Identity();
  const Pose mount = rig_.frames.between(rig_.body, frame, time, log_time_);
  return is_flat_ && frame != rig_.gyro_frame ? flattened(mount) : mount;
}

// More than one scan's worth, so that a frame does not depend on which was read before it.
std::vector<ImuSample> FrameMaker::imu_before(Nanoseconds stamp) {
  constexpr Nanoseconds kWindow = 2'000'000'000;
  rig_.gyro->at(stamp, log_time_);
  std::vector<ImuSample> samples = rig_.gyro->imu_since(stamp - kWindow, stamp);
  const Eigen::Matrix3d body_from_imu = body_from(rig_.gyro_frame, stamp).linear();
  for (ImuSample& sample : samples) {
    sample.turn_rate = body_from_imu * sample.turn_rate;
    sample.acceleration = body_from_imu * sample.acceleration;
  }
  return samples;
}

// With neither odometry nor a gyro, only the sensor's own joints move.
std::optional<Pose> FrameMaker::fixed_from_body(Nanoseconds time) {
  std::optional<Pose> pose = Pose::Identity();
  if (rig_.odometry && (pose = rig_.odometry->at(time, log_time_)) &&
      rig_.body != rig_.odometry_child)
    pose = *pose * between(rig_.odometry_child, rig_.body, time);
  if (!rig_.odometry && rig_.gyro && (pose = rig_.gyro->at(time, log_time_)))
    pose = *pose * body_from(rig_.gyro_frame, time).inverse();
  return pose && is_flat_ ? flattened(*pose) : pose;
}

}  // namespace cenote
