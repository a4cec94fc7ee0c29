#pragma once

#include <functional>

#include "cenote/planner/robot.hpp"
#include "cenote/segslam/internal/submaps/placements.hpp"

namespace cenote {

/// Where the robot has been, which it knows it fits through whatever the map says now.
class TravelledPath {
 public:
  explicit TravelledPath(double spacing) : spacing_(spacing) {}

  void extend(const AnchoredPoint& place);
  void carry(const Placements& placements);
  /// The way back from `from` to the latest point that `is_out`, which the trail then ends at.
  std::optional<Path> unwind(const Vector3& from,
                             const std::function<bool(const Vector3&)>& is_out);

  void archive(Archive& archive);

 private:
  double spacing_;
  std::vector<AnchoredPoint> points_;
};

}  // namespace cenote
