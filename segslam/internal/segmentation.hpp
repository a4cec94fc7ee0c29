#pragma once

#include "cenote/core/internal/geometry.hpp"
#include "cenote/segslam/slam_config.hpp"

namespace cenote {

/// Motion-error segmentation: ends a segment when the odometry's modelled drift passes a threshold.
class DriftMeter {
 public:
  explicit DriftMeter(const SlamConfig& config) : config_(config) {}

  void add(const Pose& step) {
    constexpr double kLeverVoxels = 10;  // Turns a heading error into a distance.
    drift_voxels_ +=
        config_.filter.translation_noise * step.translation().norm() / config_.resolution +
        config_.filter.rotation_noise * angle_of(step) * kLeverVoxels;
  }
  bool wants_cut() const { return drift_voxels_ >= config_.segment_drift_voxels; }
  void reset() { drift_voxels_ = 0; }

 private:
  SlamConfig config_;
  double drift_voxels_ = 0;
};

}  // namespace cenote
