#include "cenote/drivers/files/deskew.hpp"

#include "cenote/core/internal/deskew.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {
namespace {

// The sensor turns on the spot, since a gyro says nothing of how the body shifts.
Pose turn_by_gyro(const Frame& frame, double delay, bool is_level_laser) {
  const Eigen::Translation3d to_sensor(frame.body_from_sensor.translation());
  const Pose turn = turn_between(frame.imu, frame.time, frame.time + delay);
  return to_sensor * (is_level_laser ? level_pose(Vector3::Zero(), yaw_of(turn)) : turn) *
         to_sensor.inverse();
}

}  // namespace

void deskew(Frame& frame, std::span<const SweepKnot> knots) {
  if (knots.empty() || frame.sweep.delays.empty()) return;
  const Pose sensor_from_body = frame.body_from_sensor.inverse();
  const bool is_level_laser =
      std::abs(sensor_from_body(2, 2)) > 1 - 1e-9 && is_flat(frame.scan.hits);
  std::vector<double> times;
  std::vector<Pose> on_body;
  std::vector<Pose> in_all;
  for (const auto& [delay, now_from_body, body_from_sensor] : knots) {
    times.push_back(delay);
    on_body.push_back(sensor_from_body * body_from_sensor);
    in_all.push_back(sensor_from_body *
                     (now_from_body ? *now_from_body : turn_by_gyro(frame, delay, is_level_laser)) *
                     body_from_sensor);
  }
  Points& hits = frame.scan.hits;
  const bool is_mount_fixed = on_body.front().isApprox(on_body.back(), 1e-9);
  Points raw = is_mount_fixed ? hits : deskewed(hits, frame.sweep.delays, times, on_body);
  const bool knows_motion = knots.front().now_from_body || !frame.imu.empty();
  hits = knows_motion ? deskewed(std::move(hits), frame.sweep.delays, times, in_all) : raw;
  if (knows_motion) frame.sweep.raw_hits = std::move(raw);
}

Pose turn_between(std::span<const ImuSample> samples, double from, double to) {
  if (to < from) return turn_between(samples, to, from).inverse();
  Pose turn = Pose::Identity();
  const size_t first =
      std::ranges::upper_bound(samples, from, {}, &ImuSample::time) - samples.begin();
  for (size_t i = std::max<size_t>(first, 1); i < samples.size() && samples[i - 1].time < to; ++i) {
    const double seconds = std::min(samples[i].time, to) - std::max(samples[i - 1].time, from);
    const Vector3 rate = (samples[i - 1].turn_rate + samples[i].turn_rate) / 2;
    turn.rotate(Eigen::AngleAxisd(rate.norm() * seconds, rate.normalized()));
  }
  return turn;
}

}  // namespace cenote
