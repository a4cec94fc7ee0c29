#pragma once

#include "cenote/filter/internal/sensors/submap.hpp"
#include "cenote/segslam/slam_config.hpp"

namespace cenote {

/// Decides where segments end.
class Segmenter {
 public:
  explicit Segmenter(const SlamConfig& config) : config_(config) {}

  void add_step(const Pose& step);
  /// Asked at each keyframe, with the `views` in the segment so far. `ahead` are the scans that the
  /// filter has yet to see, placed in `map` by dead reckoning; there are none unless segmentation
  /// is predictive.
  bool wants_cut(double views, const Octree& map, std::span<const Keyframe> ahead);
  void reset() { *this = Segmenter(config_); }

  void archive(Archive& archive);

 private:
  SlamConfig config_;
  double drift_voxels_ = 0;
  double best_score_ = 0;
};

/// How well a map's surfaces explain some scans, from 0 to 1.
double predictive_score(const Octree& map, std::span<const Keyframe> scans);

}  // namespace cenote
