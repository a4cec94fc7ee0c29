#pragma once

#include "cenote/filter/internal/localization/localizer.hpp"
#include "cenote/filter/internal/particles/matching_model.hpp"
#include "cenote/filter/internal/sensors/front_end.hpp"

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
  LocalizerConfig config_;
  double resolution_;
  MotionModel model_;
  MappingFilter filter_;
  FrontEnd front_end_;
  Keyframe latest_;
  std::vector<Keyframe> recent_;

  Pose last_motion_ = Pose::Identity();
  size_t scans_ = 0;
  bool is_continuous_ = false;
};

}  // namespace cenote
