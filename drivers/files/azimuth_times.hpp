#pragma once

#include <span>

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/input_config.hpp"

namespace cenote {

/// How far a spinning lidar had come through its turn at each hit, from 0 to 1. None unless the
/// order of the hits shows which way it spins.
std::vector<float> phases_by_azimuth(std::span<const Point> hits);

/// Seconds after the stamp, for a turn that takes `period`. None for an instant scan.
std::vector<float> delays_at(std::vector<float> phases, SweepOrder order, double period);

}  // namespace cenote
