#pragma once

#include "cenote/filter/internal/inertial/imu_integrator.hpp"
#include "cenote/filter/internal/localization/localizer.hpp"
#include "cenote/filter/internal/particles/particle_filter.hpp"

namespace cenote {

/// Matches each scan to the keyframes just before it, in a frame of its own.
class ScanOdometry {
 public:
  ScanOdometry(const LocalizerConfig& config, double resolution);

  /// Returns whether the frame became a keyframe.
  bool update(const Frame& frame);
  /// Drops the keyframes, which may be from before a jump.
  void forget();

  /// Whether the latest scan fits the keyframes before it, as it would not after a kidnapping.
  bool is_continuous() const { return is_continuous_; }
  const Keyframe& latest() const { return latest_; }
  std::span<const Keyframe> recent() const { return recent_; }
  Octree recent_surfaces() const;

 private:
  Step step_for(const Frame& frame);

  LocalizerConfig config_;
  double resolution_;
  MotionModel model_;
  ParticleFilter filter_;
  ImuIntegrator imu_;
  Keyframe latest_;
  std::vector<Keyframe> recent_;
  std::optional<Pose> last_odometry_;
  Pose last_motion_ = Pose::Identity();
  size_t scans_ = 0;
  bool is_continuous_ = false;
};

}  // namespace cenote
