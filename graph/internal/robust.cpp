#include "cenote/graph/internal/robust.hpp"

#include <utility>

#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/graph/internal/closure_cost.hpp"

namespace cenote {
namespace {

using Trust = Constraint::Trust;

constexpr double kNoTolerance = std::numeric_limits<double>::infinity();
constexpr int kMostRounds = 15;

// A constraint millions of times stiffer than the rest makes a narrow curved valley that the solver
// crawls along. Such ones are softened at first, and then tightened in stages.
class Softener {
 public:
  explicit Softener(const PoseGraph& graph) {
    std::vector<double> stiffest;
    for (const Constraint& constraint : graph.constraints) {
      original_.push_back(constraint.information);
      stiffest.push_back(eigensystem_of(constraint.information).values[5]);
    }
    cap_ = 10 * percentile(stiffest, 0.5);
  }

  // Returns whether any constraint is still softened.
  bool apply(PoseGraph& graph) const {
    bool softened = false;
    for (size_t i = 0; i < original_.size(); ++i) {
      const auto [values, vectors] = eigensystem_of(original_[i]);
      const bool is_stiff = cap_ > 0 && values[5] > cap_;
      graph.constraints[i].information = original_[i];
      if (is_stiff)
        graph.constraints[i].information =
            vectors * values.cwiseMin(cap_).asDiagonal() * vectors.transpose();
      softened = softened || is_stiff;
    }
    return softened;
  }

  void solve_in_stages(PoseGraph& graph) {
    for (bool softened = true; softened; cap_ *= 100) {
      softened = apply(graph);
      optimize(graph, kNoTolerance, 100);
    }
  }

 private:
  std::vector<Matrix6> original_;
  double cap_;
};

std::vector<double> chi2s_of(const PoseGraph& graph, const std::vector<size_t>& closures) {
  std::vector<double> values(closures.size());
  for (size_t i = 0; i < closures.size(); ++i)
    values[i] = chi2_of(graph, graph.constraints[closures[i]]);
  return values;
}

void admit_up_to(PoseGraph& graph, const std::vector<size_t>& closures,
                 const std::vector<double>& values, double bound) {
  for (size_t i = 0; i < closures.size(); ++i) {
    graph.constraints[closures[i]].trust = values[i] <= bound ? Trust::doubtful : Trust::rejected;
  }
}

// The cost beyond which a closure is false. Files often misstate their noise by orders of
// magnitude, so the textbook bound gives way to what the typical closure shows.
double outlier_bound(double median, Motion motion) {
  const double textbook = motion == Motion::planar ? 30.7 : 38.3;  // passed once in a million
  return std::clamp(textbook, 30 * median, std::max(300 * median, 1e-3));
}

// Each round trusts the closures that fit about as well as the typical one. That pulls the graph
// towards them, so the next round can be stricter, until false closures are left standing out.
void follow_the_majority(PoseGraph& graph, const std::vector<size_t>& closures) {
  // Far-off closures have almost no weight, but each one makes the factorisation denser.
  constexpr double kFarOff = 20;
  constexpr size_t kMostFarOff = 30;
  double previous = kNoTolerance;
  for (int round = 0; round < kMostRounds; ++round) {
    const std::vector<double> values = chi2s_of(graph, closures);
    const double median = percentile(values, 0.5);
    if (median == 0 || median > 0.7 * std::exchange(previous, median)) break;
    std::vector<double> sorted = values;
    std::ranges::sort(sorted);
    const size_t near = std::ranges::upper_bound(sorted, kFarOff * median) - sorted.begin();
    admit_up_to(graph, closures, values, sorted[std::min(near + kMostFarOff, sorted.size()) - 1]);
    optimize(graph, median, 6);
  }
  const std::vector<double> values = chi2s_of(graph, closures);
  admit_up_to(graph, closures, values, outlier_bound(percentile(values, 0.5), graph.motion));
}

// Returns whether anything changed. One false closure raises the cost of its neighbours, so only
// the worst go in a round, and others come back only when none has to go.
bool review(PoseGraph& graph, const std::vector<size_t>& closures,
            std::vector<int>& times_rejected) {
  const std::vector<double> costs = closure_costs(graph, closures);
  const double bound = outlier_bound(percentile(costs, 0.5), graph.motion);
  double worst = 0;
  for (size_t i = 0; i < closures.size(); ++i) {
    if (graph.constraints[closures[i]].trust == Trust::doubtful) worst = std::max(worst, costs[i]);
  }
  bool changed = false;
  for (size_t i = 0; i < closures.size(); ++i) {
    Trust& trust = graph.constraints[closures[i]].trust;
    const bool goes = trust == Trust::doubtful && costs[i] > std::max(bound, worst / 2);
    const bool returns =
        trust == Trust::rejected && costs[i] <= bound && worst <= bound && times_rejected[i] < 2;
    if (goes || returns) trust = goes ? Trust::rejected : Trust::doubtful;
    times_rejected[i] += goes ? 1 : 0;
    changed = changed || goes || returns;
  }
  return changed;
}

}  // namespace

void optimize_fully(PoseGraph& graph) { Softener(graph).solve_in_stages(graph); }

void optimize_rejecting_outliers(PoseGraph& graph) {
  std::vector<size_t> closures;
  for (size_t i = 0; i < graph.constraints.size(); ++i) {
    if (graph.constraints[i].trust == Trust::doubtful) closures.push_back(i);
  }
  Softener softener(graph);
  softener.apply(graph);
  follow_the_majority(graph, closures);
  std::vector<int> times_rejected(closures.size(), 0);
  for (int round = 0; round < kMostRounds && !closures.empty(); ++round) {
    optimize(graph, kNoTolerance, 100);
    if (!review(graph, closures, times_rejected)) break;
  }
  softener.solve_in_stages(graph);
}

}  // namespace cenote
