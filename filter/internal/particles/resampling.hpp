#pragma once

#include <functional>
#include <span>
#include <vector>

namespace cenote {

/// Weights that sum to one.
std::vector<double> normalised_weights(std::span<const double> log_weights);

double effective_count(std::span<const double> weights);

/// Adds `log_likelihood(index)` to each of `log_weights`, in parallel. See `ParticleFilter::weigh`.
std::vector<double> weighed(std::span<const double> log_weights,
                            const std::function<double(size_t)>& log_likelihood,
                            double least_share);

/// Systematic resampling: `count` evenly spaced draws, as ascending indices. `phase`, in [0, 1),
/// places the first.
std::vector<size_t> systematic_draw(std::span<const double> weights, size_t count, double phase);

}  // namespace cenote
