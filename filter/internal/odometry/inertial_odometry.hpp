#pragma once

#include "cenote/filter/internal/inertial/inertial_filter.hpp"
#include "cenote/filter/internal/odometry/motion_model.hpp"

namespace cenote {

/// Lidar-inertial odometry. For each frame, call `predict`, match the scan, and call `correct`.
class InertialOdometry {
 public:
  InertialOdometry(const FilterConfig& config, double resolution)
      : config_(config), resolution_(resolution) {}

  /// The step to this frame. Nothing for the first frame, or if the IMU's readings do not reach it.
  /// `knots` are the delays of its sweep.
  std::optional<Step> predict(const Frame& frame, std::span<const double> knots);
  /// The same step, once the odometry's has been taken as a measurement.
  Step with_odometry(const Pose& odometry_step);
  /// `step` is the one that was matched from, and `motion` the result. The scan's `information` is
  /// along the axes of the body before it.
  void correct(const Step& step, const Pose& motion, const Matrix6& information);
  /// The next frame does not follow on from the last.
  void forget_motion() { *this = {config_, resolution_}; }

  /// Whether the state is that of the latest frame.
  bool is_tracking() const { return is_tracking_; }
  /// The body's pose at each delay after a time that is near the latest frame's, from its pose
  /// then.
  std::vector<Pose> path_after(double time, std::span<const double> delays) const;
  /// In the frame of the body as it was last matched.
  InertialState state() const { return filter_.value().state().moved_by(matched_.inverse()); }
  ImuMeasurement gravity() const;
  bool has_started() const { return filter_.has_value(); }
  const ImuFaults& faults() const { return imu_.faults(); }

  void archive(Archive& archive);

 private:
  void start(const Frame& frame, std::span<const double> knots);
  InertialFilter::SweepMean mean_over(std::span<const double> knots) const;
  Step predicted_step() const;
  double imu_time() const { return time_ + filter_->state().time_offset; }

  FilterConfig config_;
  double resolution_;
  ImuHistory imu_;
  std::optional<InertialFilter> filter_;
  bool is_tracking_ = false;
  size_t matches_ = 0;  // since the start
  double time_ = 0;     // of the latest frame
  double seconds_ = 0;  // since the frame before it
  // These are in the filter's map, which never jumps.
  InertialFilter::SweepMean sweep_;
  Pose matched_ = Pose::Identity();              // the body, as the last scan was placed
  Pose before_ = Pose::Identity();               // the same, by the filter's state
  Matrix6 covariance_before_ = Matrix6::Zero();  // of that, from the start
};

}  // namespace cenote
