#pragma once

#include "cenote/filter/internal/particle_filter.hpp"
#include "cenote/segslam/slam_config.hpp"

namespace cenote {

/// Notices when a scan stops fitting the map, and looks for where it does fit.
class Recovery {
 public:
  struct Verdict {
    std::optional<Pose> better_pose;  ///< `track_from_body`
    bool is_lost = false;
  };

  explicit Recovery(const SlamConfig& config) : config_(config) {}

  /// `recent` are the keyframes that the lead was matched against.
  Verdict check(const Lead& lead, const Observation& observation, std::span<const Keyframe> recent,
                bool has_odometry);
  void note_fit(const Lead& lead);
  void reset() { usual_fit_.reset(); }

 private:
  SlamConfig config_;
  std::optional<double> usual_fit_;
  double usual_stride_ = 0;  // m between scans
};

}  // namespace cenote
