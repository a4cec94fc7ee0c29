#include "cenote/graph/internal/switches.hpp"

#include <algorithm>
#include <vector>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

Switch switch_for(double chi2) {
  // With these, a switch is above 0.99 up to a chi-square of 10.5, and then below 0.4 and falling.
  constexpr double kPrior = 10;
  constexpr double kPriorSigma = 3.5;
  constexpr int kStepsForAUnit = 4;
  static const std::vector<Switch> settings = [] {
    std::vector<Switch> all;
    for (int step = 0; step <= 25 * kStepsForAUnit; ++step) {
      const double drop = 1.0 * step / kStepsForAUnit;
      all.push_back({1 / (1 + std::exp(drop - kPrior)), square(drop / kPriorSigma)});
    }
    return all;
  }();
  const auto cost_of = [&](const Switch& each) { return square(each.weight) * chi2 + each.cost; };
  const Switch best = std::ranges::min(settings, {}, cost_of);
  return {best.weight, cost_of(best)};
}

}  // namespace cenote
