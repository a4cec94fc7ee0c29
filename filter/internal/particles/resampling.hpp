#pragma once

#include <span>
#include <vector>

namespace cenote {

/// Weights that sum to one.
std::vector<double> normalised_weights(std::span<const double> log_weights);

double effective_count(std::span<const double> weights);

/// `count` indices in ascending order, drawn by one comb of evenly spaced teeth. `phase`, in
/// [0, 1), places the first tooth.
std::vector<size_t> systematic_draw(std::span<const double> weights, size_t count, double phase);

}  // namespace cenote
