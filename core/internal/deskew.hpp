#pragma once

#include <functional>
#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

/// Evenly spaced times from the least of the delays to the greatest. None if they are all the same.
std::vector<double> knots_over(std::span<const float> delays);

/// Moves each hit by the pose at its delay. There is a pose for each knot, and between them the
/// sensor is taken to move in a straight line.
Points deskewed(Points hits, std::span<const float> delays, std::span<const double> knots,
                std::span<const Pose> now_from_knots);

/// What is wrong with a frame's sweep, if anything.
std::string fault_of_sweep(const Frame& frame);

/// Keeps the hits with some indices, and what the sweep says of them.
void keep_hits(Frame& frame, const std::function<bool(size_t)>& is_kept);

}  // namespace cenote
