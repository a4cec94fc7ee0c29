#pragma once

#include <span>

#include "cenote/drivers/files/raw_frame.hpp"

namespace cenote {

/// Moves each hit to where the sensor would have seen it at the frame's time: by the odometry, or
/// else by the gyro, and by the sensor's own joints. The sweep keeps the hits with the joints alone
/// allowed for.
void deskew(Frame& frame, std::span<const SweepKnot> knots);

/// The body's axes at time `to`, in those at time `from`.
Pose turn_between(std::span<const ImuSample> samples, double from, double to);

}  // namespace cenote
