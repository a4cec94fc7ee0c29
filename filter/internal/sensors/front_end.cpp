#include "cenote/filter/internal/sensors/front_end.hpp"

#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {

PreparedFrame FrontEnd::prepare(const Frame& frame, size_t index, const Pose& last_pose) {
  const auto thin = [&](const Scan& raw) {
    return condensed(raw, config_.resolution, config_.max_range);
  };
  Observation observation{
      index, frame.body_from_sensor,
      config_.is_sonar ? thin(sonar_scan_of(frame, last_pose)) : thin(frame.scan)};
  return {std::make_shared<const Observation>(std::move(observation)), motion_of(frame), frame.fix};
}

MeasuredMotion FrontEnd::motion_of(const Frame& frame) {
  const std::optional<Pose> before = std::exchange(last_odometry_, frame.odometry_from_body);
  MeasuredMotion motion{std::nullopt, frame.velocity_is_lost, imu_.take(frame)};
  if (before && last_odometry_) motion.odometry_step = before->inverse() * *last_odometry_;
  return motion;
}

Scan FrontEnd::sonar_scan_of(const Frame& frame, const Pose& last_pose) {
  Scan scan = outliers_.passed(
      frame.scan, frame.odometry_from_body.value_or(last_pose) * frame.body_from_sensor);
  if (scan.beam_width == 0) scan.beam_width = config_.beam_width;
  return scan;
}

void FrontEnd::forget_motion() {
  last_odometry_.reset();
  imu_ = {};
}

void FrontEnd::archive_odometry(Archive& archive) { archive(last_odometry_); }
void FrontEnd::archive_filters(Archive& archive) { archive(outliers_, imu_); }

}  // namespace cenote
