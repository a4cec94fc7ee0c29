#include "cenote/planner/internal/goals/view_choice.hpp"

#include <tbb/parallel_for.h>
#include <numeric>

#include "cenote/planner/internal/goals/config.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"

namespace cenote {
namespace {

double expected_utility(const ViewOption& option, const std::vector<bool>& outcomes,
                        const Ballot& ballot, const ViewGain& gain) {
  if (!ballot.is_contested()) return option.utility;
  std::vector<double> volumes(outcomes.size(), 0);
  tbb::parallel_for(size_t{0}, volumes.size(), [&](size_t sample) {
    if (outcomes[sample])
      volumes[sample] = gain.gain_around(ballot.maps()[sample], option.view.position)
                            .facing(option.view.yaw)
                            .volume;
  });
  const auto count = static_cast<double>(outcomes.size());
  const double expected = std::accumulate(volumes.begin(), volumes.end(), 0.0) / count;
  const double risk = static_cast<double>(std::ranges::count(outcomes, false)) / count;
  constexpr double kLeastShare = 0.01;
  return option.utility + std::log(std::max(expected / option.view.volume, kLeastShare)) -
         kTourSelector.risk_cost * risk;
}

}  // namespace

ViewChoice choose_view(std::span<const ViewOption> options, const Ballot& ballot,
                       const ViewGain& gain, Selection rule) {
  const auto count = static_cast<int>(ballot.count());
  ViewChoice choice;
  std::vector<std::pair<int, double>> merits;
  for (const ViewOption& option : options) {
    const std::vector<bool> outcomes = ballot.outcomes(option.path);
    const int votes = choice.votes.emplace_back(std::ranges::count(outcomes, true));
    merits.emplace_back(is_robust(votes, count) ? count : votes,
                        expected_utility(option, outcomes, ballot, gain));
  }
  choice.option = std::ranges::max_element(merits) - merits.begin();
  if (rule != Selection::robust)
    choice.option = select(choice.votes, count, rule).value_or(choice.option);
  return choice;
}

}  // namespace cenote
