#pragma once

#include "cenote/filter/internal/readings/reading_filter.hpp"

namespace cenote {

struct Starts {
  std::vector<Start> of_robots;
  bool is_settled = false;  ///< later steps will not change them
};

/// Finds where each robot started in the frame of a survey or of fixes, or with neither, in the
/// first robot's. A Kalman filter cannot start from an unknown heading, so each robot is tracked
/// alone from several, and the likeliest wins. There must be a step.
Starts search_starts(std::span<const TeamStep> steps, std::span<const std::string> names,
                     Motion motion);

/// A pose at the origin that gravity in some IMU readings makes level.
Pose level_by(std::span<const ImuSample> samples);

}  // namespace cenote
