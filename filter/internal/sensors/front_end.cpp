#include "cenote/filter/internal/sensors/front_end.hpp"

#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/deskew.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/sensors/config.hpp"
#include "cenote/filter/internal/sensors/rough_ground.hpp"

namespace cenote {

// A camera's matches are often biased, and odometry holds it better against them than an IMU does.
bool suits_inertial_filter(const Frame& frame) {
  if (frame.imu.empty() || !frame.odometry_from_body) return !frame.imu.empty();
  MatchPoints few{strided(frame.scan.hits, 200), Vector3::Zero()};
  std::erase_if(few.points, [](const Point& hit) { return !is_measurement(hit); });
  return !few.points.empty() && !is_narrow(few);
}

bool are_sparse(std::span<const Frame> frames) {
  const auto is_sparse = [](const Frame& frame) {
    return frame.odometry_from_body && share_of_view_of(frame.scan) < 1;
  };
  return 2 * std::ranges::count_if(frames, is_sparse) > std::ssize(frames);
}

PreparedFrame FrontEnd::prepare(const Frame& frame, size_t index, const Pose& last_pose) {
  MeasuredMotion motion = motion_of(frame);
  if (config_.is_sonar)
    return {observation_of(frame, index, sonar_scan_of(frame, last_pose)), motion, frame.fix};

  if (config_.motion == Motion::planar && motion.imu.up &&
      (!up_.isZero() || config_.filter.laser_height > 0 ||
       motion.imu.up->z() < std::cos(radians(kRoughGround.telling_degrees))))
    up_ = *motion.imu.up;
  const std::vector<double> knots = knots_over(frame.sweep.delays);
  velocity_.advance(frame.time, knots);
  if (motion.odometry_step && index > 1) velocity_.measure(*motion.odometry_step);
  if (config_.is_corrected && config_.motion == Motion::free &&
      (inertial_.has_started() || suits_inertial_filter(frame)))
    motion.inertial_step = inertial_.predict(frame, knots);
  const auto observation = observation_of(frame, index, scan_to_map(frame));
  if (motion.inertial_step && motion.odometry_step && !motion.velocity_is_lost)
    motion.inertial_step = inertial_.with_odometry(*motion.odometry_step);
  if (inertial_.is_tracking()) motion.imu = inertial_.gravity();
  if (config_.is_corrected && index == first_frames_.size() && index < 2 && !knots.empty())
    first_frames_.push_back(frame);
  return {observation, motion, frame.fix};
}

std::vector<std::shared_ptr<const Observation>> FrontEnd::correct(const Step& step,
                                                                  const Pose& motion,
                                                                  const Matrix6& information) {
  if (!config_.is_corrected) return {};
  inertial_.correct(step, motion, information);
  velocity_.correct(motion);
  std::vector<std::shared_ptr<const Observation>> redone;
  if (first_frames_.size() < 2) return redone;
  for (const Frame& frame : std::exchange(first_frames_, {}))
    redone.push_back(observation_of(frame, redone.size(), scan_to_map(frame)));
  return redone;
}

// A driver that has de-skewed a scan had odometry or a gyro, which only the inertial filter beats.
Scan FrontEnd::deskewed_scan_of(const Frame& frame) const {
  const auto& [delays, raw_hits] = frame.sweep;
  if (delays.empty() || (!raw_hits.empty() && !inertial_.is_tracking())) return frame.scan;
  const std::vector<double> knots = knots_over(delays);
  std::vector<Pose> path =
      inertial_.is_tracking() ? inertial_.path_after(frame.time, knots) : velocity_.path(knots);
  for (Pose& pose : path) pose = frame.body_from_sensor.inverse() * pose * frame.body_from_sensor;
  return {deskewed(raw_hits.empty() ? frame.scan.hits : raw_hits, delays, knots, path),
          frame.scan.no_returns, frame.scan.beam_width};
}

Scan FrontEnd::scan_to_map(const Frame& frame) const {
  if (up_.z() <= 0) return deskewed_scan_of(frame);
  const Pose attitude = frame.odometry_from_body.value_or(Pose::Identity());
  return levelled(deskewed_scan_of(frame), frame.body_from_sensor, up_,
                  attitude.linear().row(2).transpose(), config_.filter);
}

std::shared_ptr<const Observation> FrontEnd::observation_of(const Frame& frame, size_t index,
                                                            const Scan& scan) const {
  // Few hits can be tracked only along with odometry, and a sonar's have a model of their own.
  const bool may_be_sparse =
      frame.odometry_from_body && !config_.is_sonar && !inertial_.has_started();
  return std::make_shared<const Observation>(
      Observation{index, frame.body_from_sensor,
                  StoredScan(condensed(scan, config_.resolution, config_.max_range)),
                  may_be_sparse ? share_of_view_of(scan) : 1});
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
  inertial_.forget_motion();
  velocity_ = {};
  first_frames_.clear();
}

void FrontEnd::archive_odometry(Archive& archive) { archive(last_odometry_); }
void FrontEnd::archive_filters(Archive& archive) {
  archive(outliers_, imu_);
  if (archive.version() < 5) return;
  archive(inertial_, velocity_);
  if (archive.version() >= 9) archive(up_);
  archive.each(first_frames_, [&](Frame& frame) {
    auto& [delays, raw_hits] = frame.sweep;
    archive(frame.time, frame.body_from_sensor, frame.scan, delays, raw_hits);
    archive.require(fault_of_sweep(frame).empty(), "a sweep");
  });
}

}  // namespace cenote
