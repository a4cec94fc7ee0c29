#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// Each matcher's error, time and basin. The request's inputs are two clouds and a file that holds
/// the 4x4 `target_from_source`.
std::vector<Facts> run_match_benchmark(const Request& request);

/// Calibrates a simulated spinning laser with random offsets, with and without roll-skew
/// correction. `request.record` gets the first trial's table.
std::vector<Facts> run_calibration_benchmark(const Request& request, int seeds);

}  // namespace cenote
