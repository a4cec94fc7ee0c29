#include "cenote/drivers/checks/hypotheses.hpp"

#include <numeric>

#include "cenote/drivers/checks/config.hpp"

namespace cenote {
namespace {

size_t count_over(std::span<const double> misfits, double limit) {
  return std::ranges::count_if(misfits, [&](double each) { return each > limit; });
}

// Without the worst sixth, since a clip may span a jump or have been matched wrongly.
double typical(std::vector<double> misfits) {
  std::ranges::sort(misfits);
  misfits.resize(misfits.size() - misfits.size() / 6);
  return std::accumulate(misfits.begin(), misfits.end(), 0.0) /
         static_cast<double>(std::max<size_t>(misfits.size(), 1));
}

}  // namespace

const std::vector<std::vector<double>>& axis_rotations() {
  static const std::vector<std::vector<double>> rotations = [] {
    std::vector<std::vector<double>> all;
    for (const auto& [roll, pitch] :
         {std::pair(0.0, 0.0), {180, 0}, {-90, 0}, {90, 0}, {0, 90}, {0, -90}}) {
      for (const double yaw : {0, -90, 90, 180}) all.push_back({roll, pitch, yaw});
    }
    return all;
  }();
  return rotations;
}

bool raises_doubt(std::span<const double> misfits) {
  return count_over(misfits, kMisfit.doubtful) > 0;
}

Judgement judge(const Hypotheses& hypotheses,
                const std::function<std::vector<double>(const InputConfig&)>& misfits_of) {
  const std::vector<double> as_it_stands = misfits_of(hypotheses.front().input);
  const size_t contradictions = count_over(as_it_stands, kMisfit.contradictory);
  Judgement judgement{count_over(as_it_stands, kMisfit.doubtful) >= 2,
                      contradictions >= 3 && 2 * contradictions >= as_it_stands.size()};
  if (!judgement.is_doubted) return judgement;
  const double allowed =
      std::min(kMisfit.explained * typical(as_it_stands), kMisfit.doubtful * 1.5);
  double least = std::numeric_limits<double>::infinity();
  for (const auto& [input, changes] : std::span(hypotheses).subspan(1)) {
    const std::vector<double> misfits = misfits_of(input);
    const double cost = typical(misfits) + kMisfit.for_each_change * changes;
    if (misfits.size() < 2 || typical(misfits) > allowed || cost >= least) continue;
    least = cost;
    judgement.better = input;
  }
  return judgement;
}

}  // namespace cenote
