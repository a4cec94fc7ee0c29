#include "cenote/filter/internal/particles/resampling.hpp"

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

std::vector<size_t> systematic_draw(std::span<const double> weights, size_t count, double phase) {
  std::vector<size_t> drawn(count);
  size_t index = 0;
  double passed = weights.front();
  for (size_t tooth = 0; tooth < count; ++tooth) {
    const double position = (static_cast<double>(tooth) + phase) / static_cast<double>(count);
    while (passed <= position && index + 1 < weights.size()) passed += weights[++index];
    drawn[tooth] = index;
  }
  return drawn;
}

}  // namespace cenote
