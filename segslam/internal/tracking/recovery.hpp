#pragma once

#include "cenote/filter/internal/particles/matching_model.hpp"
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

  /// `recent` are the keyframes that the initial match was made against.
  Verdict check(const InitialMatch& initial, const Observation& observation,
                std::span<const Keyframe> recent, bool has_odometry);
  /// Leaves a camera's step to the odometry if its corrections have been adding up one way.
  void restrain(InitialMatch& initial, const Observation& observation);
  void note_fit(const InitialMatch& initial);
  void reset() { usual_fit_.reset(); }

  void archive(Archive& archive);

 private:
  SlamConfig config_;
  std::optional<double> usual_fit_;
  double usual_stride_ = 0;         // m between scans
  Vector3 pull_ = Vector3::Zero();  // m, the fading sum of the latest corrections
};

}  // namespace cenote
