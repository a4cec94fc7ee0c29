#pragma once

#include "cenote/drivers/files/facts.hpp"

namespace cenote {

/// How consistent the differencing and the plain EKF are over two laps, for 1, 3 and 5 robots.
std::vector<Facts> run_differencing_benchmark(int seeds);
/// Three robots refine the map, with no messages lost and with 30%, beside one central filter.
std::vector<Facts> run_refinement_benchmark(int seeds);

}  // namespace cenote
