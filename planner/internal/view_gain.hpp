#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

struct View {
  Vector3 position = Vector3::Zero();
  double yaw = 0;
  double gain = 0;  ///< the share of the sensor's beams that reach unseen space
};

/// Scores a place by the beams that leave known space without hitting anything.
class ViewGain {
 public:
  ViewGain(const ExplorerConfig& config, double resolution);

  /// The best way to face at `position`.
  View best_view(const Octree& map, const Vector3& position) const;
  double gain_of(const Octree& map, const View& view) const;

  /// Notes that the robot has looked from here. What stayed unseen cannot be seen from here.
  void mark_taken(const View& view) { taken_.push_back(view); }

 private:
  std::vector<int> unseen_by_heading(const Octree& map, const Vector3& position) const;
  bool faces(double yaw, int heading) const;
  double share_facing(const std::vector<int>& unseen, double yaw) const;

  FieldOfView view_;
  std::optional<Box> bounds_;
  double range_;
  Points directions_;
  std::vector<View> taken_;
};

}  // namespace cenote
