#pragma once

#include "cenote/core/frame.hpp"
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

/// The first stage of SLAM and of localisation. It cleans and thins each scan, and works out the
/// motion from whichever of odometry and IMU are present.
class FrontEnd {
 public:
  struct Config {
    double resolution = 0;  ///< m
    double max_range = 0;   ///< m
    bool is_sonar = false;
    double beam_width = 0;  ///< rad, for a sonar's scans that give none
  };

  explicit FrontEnd(const Config& config) : config_(config) {}

  /// `index` counts the frames. `last_pose` stands in for odometry where there is none.
  PreparedFrame prepare(const Frame& frame, size_t index, const Pose& last_pose);

  /// The two halves of `prepare`. Call each at most once for a frame.
  MeasuredMotion motion_of(const Frame& frame);
  Scan sonar_scan_of(const Frame& frame, const Pose& last_pose);

  /// The next frame does not follow on from the last.
  void forget_motion();
  const std::optional<Pose>& last_odometry() const { return last_odometry_; }

  /// state.cenote keeps these two parts in different places.
  void archive_odometry(Archive& archive);
  void archive_filters(Archive& archive);

 private:
  Config config_;
  std::optional<Pose> last_odometry_;
  SonarOutlierFilter outliers_;
  ImuIntegrator imu_;
};

}  // namespace cenote
