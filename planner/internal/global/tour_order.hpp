#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "cenote/core/internal/random.hpp"

namespace cenote {

/// Stops to be put in order. Times are in seconds, and `between` is symmetric.
struct TourProblem {
  Eigen::VectorXd from_start;
  Eigen::MatrixXd between;
  Eigen::VectorXd urgency;  ///< what each second until a stop is reached adds to the cost

  double cost_of(std::span<const size_t> order) const;
};

std::vector<size_t> nearest_first(const TourProblem& problem);

/// Improves an order by moving and reversing runs of stops, until neither helps.
std::vector<size_t> improved(const TourProblem& problem, std::vector<size_t> order);

/// The same, and then so many times more after swapping two runs at random, to leave local optima.
std::vector<size_t> improved(const TourProblem& problem, std::vector<size_t> order, int restarts,
                             Random random);

}  // namespace cenote
