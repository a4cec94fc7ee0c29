#include "cenote/filter/internal/particles/resampling.hpp"

#include <tbb/parallel_for.h>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace cenote {

std::vector<double> normalised_weights(std::span<const double> log_weights) {
  const double heaviest = std::ranges::max(log_weights);
  std::vector<double> weights(log_weights.begin(), log_weights.end());
  for (double& weight : weights) weight = std::exp(weight - heaviest);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

double effective_count(std::span<const double> weights) {
  return 1 / std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
}

std::vector<double> weighed(std::span<const double> log_weights,
                            const std::function<double(size_t)>& log_likelihood,
                            double least_share) {
  constexpr int kMostHalvings = 10;
  const size_t count = log_weights.size();
  std::vector<double> evidence(count);
  tbb::parallel_for(size_t{0}, count, [&](size_t i) { evidence[i] = log_likelihood(i); });
  std::vector<double> updated(count);
  for (int halvings = 0; halvings <= kMostHalvings; ++halvings) {
    for (size_t i = 0; i < count; ++i)
      updated[i] = log_weights[i] + std::ldexp(evidence[i], -halvings);
    if (effective_count(normalised_weights(updated)) / static_cast<double>(count) >= least_share)
      break;
  }
  return updated;
}

std::vector<size_t> systematic_draw(std::span<const double> weights, size_t count, double phase) {
  std::vector<size_t> drawn(count);
  size_t index = 0;
  double passed = weights.front();
  for (size_t draw = 0; draw < count; ++draw) {
    const double position = (static_cast<double>(draw) + phase) / static_cast<double>(count);
    while (passed <= position && index + 1 < weights.size()) passed += weights[++index];
    drawn[draw] = index;
  }
  return drawn;
}

}  // namespace cenote
