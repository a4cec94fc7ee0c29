#pragma once

#include <optional>
#include <vector>

#include "cenote/filter/filter_config.hpp"
#include "cenote/filter/internal/odometry/motion_model.hpp"
#include "cenote/filter/internal/sensors/submap.hpp"

namespace cenote {

/// Decides which scans enter the maps.
class KeyframeSelector {
 public:
  explicit KeyframeSelector(const FilterConfig& config) : config_(config) {}

  /// Call it for every scan. `step` is the one that led to `map_from_body`.
  bool select(const Observation& observation, const Pose& map_from_body, const Step& step,
              double resolution);
  void note_keyframe(const Pose& map_from_body);
  /// Makes the next scan the first keyframe.
  void forget() { last_.reset(); }

  bool has_any() const { return last_.has_value(); }
  /// How uncertain the steps since the last keyframe leave a pose.
  PosePrior drift() const;
  /// The shift from the last keyframe.
  Vector3 travel_to(const Pose& map_from_body) const;

  void archive(Archive& archive);

 private:
  bool is_bridged(const Observation& observation, const Pose& map_from_body,
                  double resolution) const;
  bool has_moved_on(const Observation& observation, const Pose& map_from_body,
                    double resolution) const;

  FilterConfig config_;
  std::optional<Pose> last_;
  int scans_since_ = 0;
  Vector6 odometry_variance_ = Vector6::Zero();
  Matrix6 inertial_drift_ = Matrix6::Zero();  // along the map's axes
  std::vector<Pose> mounts_;  // of the sensors that have had a keyframe at this place
};

}  // namespace cenote
