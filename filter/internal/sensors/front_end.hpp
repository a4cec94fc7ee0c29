#pragma once

#include "cenote/core/frame.hpp"
#include "cenote/filter/internal/odometry/constant_velocity.hpp"
#include "cenote/filter/internal/odometry/inertial_odometry.hpp"
#include "cenote/filter/internal/odometry/motion_model.hpp"
#include "cenote/filter/internal/sensors/sonar_outlier_filter.hpp"
#include "cenote/filter/internal/sensors/submap.hpp"

namespace cenote {

/// A frame in the form that the filter takes.
struct PreparedFrame {
  std::shared_ptr<const Observation> observation;
  MeasuredMotion motion;
  std::optional<PositionFix> fix = std::nullopt;
};

/// Whether the frame has an IMU, and is not a camera's that has odometry too.
bool suits_inertial_filter(const Frame& frame);

/// Whether most of the scans have odometry, and too few hits to be matched alone.
bool are_sparse(std::span<const Frame> frames);

/// The first stage of SLAM and of localisation. It works out the motion from whichever of odometry
/// and IMU are present, and de-skews, cleans and thins each scan.
class FrontEnd {
 public:
  struct Config {
    double resolution = 0;  ///< m
    double max_range = 0;   ///< m
    bool is_sonar = false;
    double beam_width = 0;  ///< rad, for a sonar's scans that give none
    /// Each frame's match comes back through `correct` before the next frame.
    bool is_corrected = false;
    Motion motion = Motion::free;
    FilterConfig filter = {};
  };

  explicit FrontEnd(const Config& config)
      : config_(config), inertial_(config.filter, config.resolution) {}

  /// `index` counts the frames. `last_pose` stands in for odometry where there is none.
  PreparedFrame prepare(const Frame& frame, size_t index, const Pose& last_pose);
  /// Takes the match of the last frame's scan; see `InertialOdometry::correct`. Once it knows the
  /// speed at which the run started, it returns the first scans again, de-skewed by that.
  std::vector<std::shared_ptr<const Observation>> correct(const Step& step, const Pose& motion,
                                                          const Matrix6& information);

  /// The parts of `prepare` that a sonar needs. Call each at most once for a frame.
  MeasuredMotion motion_of(const Frame& frame);
  Scan sonar_scan_of(const Frame& frame, const Pose& last_pose);

  /// The next frame does not follow on from the last.
  void forget_motion();
  const std::optional<Pose>& last_odometry() const { return last_odometry_; }
  const InertialOdometry& inertial() const { return inertial_; }

  /// state.cenote keeps these two parts in different places.
  void archive_odometry(Archive& archive);
  void archive_filters(Archive& archive);

 private:
  Scan deskewed_scan_of(const Frame& frame) const;
  Scan scan_to_map(const Frame& frame) const;
  std::shared_ptr<const Observation> observation_of(const Frame& frame, size_t index,
                                                    const Scan& scan) const;

  Config config_;
  std::optional<Pose> last_odometry_;
  SonarOutlierFilter outliers_;
  ImuIntegrator imu_;
  InertialOdometry inertial_;
  ConstantVelocity velocity_;
  std::vector<Frame> first_frames_;  // until the second has been matched
  Vector3 up_ = Vector3::Zero();     // along the body's axes; zero until a planar robot has tilted
};

}  // namespace cenote
