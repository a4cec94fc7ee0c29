#include "cenote/planner/internal/global/tour_order.hpp"

#include <numeric>

#include "cenote/planner/internal/global/config.hpp"

namespace cenote {
namespace {

// Consecutive stops, summed up so that runs can be joined in constant time.
struct Run {
  ptrdiff_t first = 0;  // stop
  ptrdiff_t last = 0;
  double duration = 0;
  double urgency = 0;
  double waiting = 0;  // the urgencies, each times the time since the run's start

  Run reversed() const { return {last, first, duration, urgency, urgency * duration - waiting}; }
};

class LocalSearch {
 public:
  LocalSearch(const TourProblem& problem, std::vector<size_t> order)
      : problem_(problem), order_(std::move(order)), sums_(order_.size() + 1) {
    sum_up();
  }

  std::vector<size_t> finished() && {
    for (int round = 0; round < kTour.most_rounds; ++round) {
      const double before = cost_;
      for (size_t from = 0; from < order_.size(); ++from) {
        for (size_t to = from + 2; to <= order_.size(); ++to) try_changes(from, to);
      }
      if (cost_ == before) break;
    }
    return std::move(order_);
  }

 private:
  // Up to and including a stop.
  struct Sums {
    double time = 0;
    double urgency = 0;
    double waiting = 0;
  };

  void sum_up() {
    for (size_t i = 0; i < order_.size(); ++i) {
      const double time = sums_[i].time + leg(i, stop(i));
      const double urgency = problem_.urgency[stop(i)];
      sums_[i + 1] = {time, sums_[i].urgency + urgency, sums_[i].waiting + urgency * time};
    }
    cost_ = sums_.back().time + sums_.back().waiting;
  }

  ptrdiff_t stop(size_t place) const { return static_cast<ptrdiff_t>(order_[place]); }

  // To a stop, from whatever comes before `place`.
  double leg(size_t place, ptrdiff_t to) const {
    return place == 0 ? problem_.from_start[to] : problem_.between(to, stop(place - 1));
  }

  Run run(size_t from, size_t to) const {
    const double start = sums_[from + 1].time;
    const double urgency = sums_[to].urgency - sums_[from].urgency;
    return {stop(from), stop(to - 1), sums_[to].time - start, urgency,
            sums_[to].waiting - sums_[from].waiting - urgency * start};
  }

  Run joined(const Run& one, const Run& other) const {
    const double delay = one.duration + problem_.between(one.last, other.first);
    return {one.first, other.last, delay + other.duration, one.urgency + other.urgency,
            one.waiting + other.waiting + delay * other.urgency};
  }

  // Whether it pays to replace the stops from `from` up to `to`.
  bool pays(size_t from, size_t to, const Run& replacement) const {
    const Run rest = to < order_.size() ? joined(replacement, run(to, order_.size())) : replacement;
    const double start = sums_[from].time + leg(from, rest.first);
    return start + rest.duration + sums_[from].waiting + rest.waiting + start * rest.urgency <
           cost_ - 1e-6;
  }

  void try_changes(size_t from, size_t to) {
    const auto at = [&](size_t place) { return order_.begin() + static_cast<ptrdiff_t>(place); };
    if (pays(from, to, run(from, to).reversed())) {
      std::reverse(at(from), at(to));
      return sum_up();
    }
    for (size_t moved = 1; moved <= kTour.longest_moved_run && moved < to - from; ++moved) {
      for (const size_t middle : {from + moved, to - moved}) {
        if (!pays(from, to, joined(run(middle, to), run(from, middle)))) continue;
        std::rotate(at(from), at(middle), at(to));
        return sum_up();
      }
    }
  }

  const TourProblem& problem_;
  std::vector<size_t> order_;
  std::vector<Sums> sums_;  // the first is of no stops
  double cost_ = 0;
};

}  // namespace

double TourProblem::cost_of(std::span<const size_t> order) const {
  double time = 0;
  double waiting = 0;
  ptrdiff_t last = -1;
  for (const size_t each : order) {
    const auto stop = static_cast<ptrdiff_t>(each);
    time += last < 0 ? from_start[stop] : between(last, stop);
    waiting += urgency[stop] * time;
    last = stop;
  }
  return time + waiting;
}

std::vector<size_t> nearest_first(const TourProblem& problem) {
  std::vector<size_t> order(problem.from_start.size());
  std::iota(order.begin(), order.end(), 0);
  for (auto next = order.begin(); next != order.end(); ++next) {
    std::iter_swap(next, std::ranges::min_element(next, order.end(), {}, [&](ptrdiff_t stop) {
                     return next == order.begin()
                                ? problem.from_start[stop]
                                : problem.between(static_cast<ptrdiff_t>(next[-1]), stop);
                   }));
  }
  return order;
}

std::vector<size_t> improved(const TourProblem& problem, std::vector<size_t> order) {
  return LocalSearch(problem, std::move(order)).finished();
}

std::vector<size_t> improved(const TourProblem& problem, std::vector<size_t> order, int restarts,
                             Random random) {
  order = improved(problem, std::move(order));
  for (int restart = 0; restart < restarts; ++restart) {
    std::vector<size_t> trial = order;
    std::array<ptrdiff_t, 3> cuts{};
    for (ptrdiff_t& cut : cuts) cut = static_cast<ptrdiff_t>(random.index(order.size() + 1));
    std::ranges::sort(cuts);
    std::rotate(trial.begin() + cuts[0], trial.begin() + cuts[1], trial.begin() + cuts[2]);
    trial = improved(problem, std::move(trial));
    if (problem.cost_of(trial) < problem.cost_of(order) - 1e-6) order = std::move(trial);
  }
  return order;
}

}  // namespace cenote
