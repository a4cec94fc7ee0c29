#pragma once

#include "cenote/drivers/files/facts.hpp"

namespace cenote {

/// Solves made-up graphs of robots in a grid of corridors with each of the three mixture
/// optimisers. Returns the medians over the seeds, for each optimiser.
std::vector<Facts> run_graph_benchmark(size_t submaps, size_t constraints, int seeds);

}  // namespace cenote
