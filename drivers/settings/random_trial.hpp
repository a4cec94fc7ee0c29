#pragma once

#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// The settings of one exploration with a random world, vehicle, sensor, mount, lag and latency.
std::vector<Assignment> random_trial(uint64_t number);

}  // namespace cenote
