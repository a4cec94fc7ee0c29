#pragma once

#include "cenote/match/internal/edge_matcher.hpp"

namespace cenote {

/// An aerial image that closed segments are matched to.
struct AerialPrior {
  EdgeImage edges;
  /// About where the first scan is in the image's frame. With fixes, they say that. With neither,
  /// the odometry's frame is taken for the image's.
  std::optional<Pose> earth_from_start = std::nullopt;
};

}  // namespace cenote
