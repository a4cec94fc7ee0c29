#include "cenote/drivers/files/deskew.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {
namespace {

// The sensor turns on the spot, since a gyro says nothing of how the body shifts.
std::vector<Eigen::Isometry3f> now_from_knots(const Frame& frame, const SweepMotion& sweep) {
  std::vector<ImuSample> imu = frame.imu;
  imu.insert(imu.end(), sweep.imu.begin(), sweep.imu.end());
  const Pose& mount = frame.body_from_sensor;
  const Eigen::Translation3d to_sensor(mount.translation());
  const bool is_level_laser = std::abs(mount(2, 2)) > 1 - 1e-9 && is_flat(frame.scan.hits);
  std::vector<Eigen::Isometry3f> poses;
  for (const auto& [delay, now_from_body, body_from_sensor] : sweep.knots) {
    Pose turn =
        now_from_body ? Pose::Identity() : turn_between(imu, frame.time, frame.time + delay);
    if (is_level_laser) turn = level_pose(Vector3::Zero(), yaw_of(turn));
    const Pose motion = now_from_body.value_or(to_sensor * turn * to_sensor.inverse());
    poses.push_back((mount.inverse() * motion * body_from_sensor).cast<float>());
  }
  return poses;
}

}  // namespace

// Between knots the sensor is taken to move in a straight line.
void deskew(Frame& frame, const SweepMotion& sweep) {
  if (sweep.knots.size() < 2) return;
  const std::vector<Eigen::Isometry3f> now_from_knot = now_from_knots(frame, sweep);
  const auto first = static_cast<float>(sweep.knots.front().delay);
  const auto last = static_cast<float>(sweep.knots.back().delay);
  const int count = static_cast<int>(sweep.knots.size()) - 1;
  for (size_t i = 0; i < sweep.delays.size(); ++i) {
    const float spans = static_cast<float>(count) * ((sweep.delays[i] - first) / (last - first));
    const int knot = std::clamp(static_cast<int>(spans), 0, count - 1);
    const float share = spans - static_cast<float>(knot);
    Point& hit = frame.scan.hits[i];
    hit = (1 - share) * (now_from_knot[knot] * hit) + share * (now_from_knot[knot + 1] * hit);
  }
}

Pose turn_between(std::span<const ImuSample> samples, double from, double to) {
  if (to < from) return turn_between(samples, to, from).inverse();
  Pose turn = Pose::Identity();
  const size_t first =
      std::ranges::upper_bound(samples, from, {}, &ImuSample::time) - samples.begin();
  for (size_t i = std::max<size_t>(first, 1); i < samples.size() && samples[i - 1].time < to; ++i) {
    const double seconds = std::min(samples[i].time, to) - std::max(samples[i - 1].time, from);
    const Vector3& rate = samples[i].turn_rate;
    turn.rotate(Eigen::AngleAxisd(rate.norm() * seconds, rate.normalized()));
  }
  return turn;
}

}  // namespace cenote
