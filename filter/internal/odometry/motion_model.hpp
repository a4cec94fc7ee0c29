#pragma once

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/filter_config.hpp"
#include "cenote/filter/internal/inertial/imu_integrator.hpp"

namespace cenote {

class Archive;

// The units of `FilterConfig::rest_noise`.
constexpr double kRestShiftVoxels = 0.05;
constexpr double kRestTurn = radians(0.1);

/// The uncertainty of a step that an inertial filter predicts, along the axes of the body before
/// it.
struct StepCovariance {
  Matrix6 from_map;  ///< of the pose that it ends at, relative to the map
  Matrix6 growth;    ///< that it adds to the pose's, relative to the start
};

/// The motion between two scans, before either is looked at.
struct Step {
  Pose motion = Pose::Identity();   ///< in the body's frame
  Vector6 sigma = Vector6::Zero();  ///< zero for the coordinates that are not estimated
  bool is_guess = false;            ///< nothing has measured it
  std::optional<StepCovariance> covariance = std::nullopt;
  double scale_sigma = 0;    ///< of the share by which its length may be off, step after step
  double heading_sigma = 0;  ///< rad/m by which it may veer, likewise
};

/// What the odometry and the IMU say of the motion since the last frame.
struct MeasuredMotion {
  std::optional<Pose> odometry_step;
  bool velocity_is_lost = false;
  ImuMeasurement imu = {};
  std::optional<Step> inertial_step = std::nullopt;  ///< from both together
};

/// Turns odometry into steps. Where the geometry shows the odometry's errors, it learns their bias
/// and size, so that it drifts less where the geometry shows nothing.
class MotionModel {
 public:
  MotionModel(const FilterConfig& config, Motion motion, double resolution);

  /// Picks among the next three by what was measured. `previous` is the last step.
  Step step_for(const MeasuredMotion& measurements, const Pose& previous) const;
  /// A robot that reports no motion can still be corrected. The heading of one that tilts is
  /// corrected about `up`, which is in the body's frame.
  Step measured(const Pose& odometry_step, const std::optional<Vector3>& up = std::nullopt) const;
  /// The step with no odometry: the previous step again, with room for a change of mind.
  Step repeated(const Pose& previous) const;
  /// The step with an IMU alone: its turn, and the previous shift again.
  Step turned(const Pose& previous, const Pose& turn) const;
  /// A step that a search has found, and that only needs refining.
  Step found(const Pose& motion) const;

  /// `matched` is what scan matching made of a measured step. `covariance` is that result's, along
  /// the body's axes. `is_narrow` says that the scan is a camera's.
  void learn(const Step& step, const Pose& matched, const Matrix6& covariance,
             bool is_narrow = false);

  /// Odometry whose turns agree with a gyro's is as good as they agree, which may be far better
  /// than configured. `up` is in the body's frame.
  void compare_with_gyro(const Pose& odometry_step, const Pose& gyro_turn, const Vector3& up);

  void archive(Archive& archive);

 private:
  // An error that grows in proportion to the distance travelled.
  struct Bias {
    double for_each_metre = 0;
    double information = 0;

    void learn(double correction, double distance, double sigma, double variance_after,
               double memory);
  };

  double configured_turn_sigma(const Pose& odometry_step) const;
  double share_of_configured_turn_sigma() const;
  Step step_of(const Pose& motion, double shift_sigma, double turn_sigma) const;

  FilterConfig config_;
  Motion motion_;
  double resolution_;
  Bias scale_;
  Bias heading_;
  // Squared factors by which the odometry is noisier than configured.
  double shift_excess_ = 1;
  double turn_excess_ = 1;
  // Fading sums (rad²) of the turns' differences from a gyro's, and of their configured variances.
  double gyro_differences_ = 0;
  double configured_variances_ = 0;
};

}  // namespace cenote
