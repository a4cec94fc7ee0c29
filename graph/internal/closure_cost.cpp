#include "cenote/graph/internal/closure_cost.hpp"

#include <tbb/parallel_for.h>

#include <Eigen/SparseCholesky>

#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/graph/internal/pose_error.hpp"

namespace cenote {
namespace {

// A constraint in units of its own sigmas, with one column for each unknown that it touches.
struct Whitened {
  Vector6 error;
  std::vector<std::pair<int, Vector6>> columns;
};

class Linearisation {
 public:
  explicit Linearisation(const PoseGraph& graph)
      : graph_(graph), axes_(estimated_axes(graph.motion)), first_(first_nodes(graph)) {
    const auto size = static_cast<int>(first_.size() * axes_.size());
    std::vector<Eigen::Triplet<double>> entries;
    for (int i = 0; i < size; ++i)
      entries.emplace_back(i, i, 1e-9);  // Fixed nodes need a diagonal.
    for (const Constraint& constraint : graph.constraints) {
      if (constraint.trust == Constraint::Trust::rejected) continue;
      const Whitened term = whitened(constraint);
      for (const auto& [row, one] : term.columns) {
        for (const auto& [column, other] : term.columns) {
          if (row >= column) entries.emplace_back(row, column, one.dot(other));
        }
      }
    }
    Eigen::SparseMatrix<double> information(size, size);
    information.setFromTriplets(entries.begin(), entries.end());
    factor_.compute(information);
  }

  double cost_of(const Constraint& constraint) const {
    if (factor_.info() != Eigen::Success) return chi2_of(graph_, constraint);
    if (first_[constraint.from] != first_[constraint.to]) return 0;  // Nothing contradicts it.
    const Whitened term = whitened(constraint);
    Eigen::Matrix<double, Eigen::Dynamic, 6> spread = Eigen::MatrixXd::Zero(factor_.rows(), 6);
    for (const auto& [unknown, column] : term.columns)
      spread.row(factor_.permutationP().indices()[unknown]) += column;
    factor_.matrixL().solveInPlace(spread);
    const Matrix6 explained = spread.transpose().lazyProduct(spread);
    const double sign = constraint.trust == Constraint::Trust::rejected ? 1 : -1;
    return term.error.dot(inverse_of((1 + 1e-6) * Matrix6::Identity() + sign * explained) *
                          term.error);
  }

 private:
  Whitened whitened(const Constraint& constraint) const {
    const Matrix6 whitening = square_root_of(constraint.information);
    const PoseError found(graph_, constraint);
    Whitened term{whitening * found.error(), {}};
    const std::array<Matrix6, 2> jacobians = found.jacobians();
    for (size_t end = 0; end < 2; ++end) {
      const size_t node = end == 0 ? constraint.from : constraint.to;
      for (size_t i = 0; i < axes_.size() && first_[node] != node; ++i) {
        term.columns.emplace_back(node * axes_.size() + i,
                                  whitening * jacobians[end].col(axes_[i]));
      }
    }
    return term;
  }

  const PoseGraph& graph_;
  std::vector<int> axes_;
  std::vector<size_t> first_;
  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factor_;
};

}  // namespace

std::vector<double> closure_costs(const PoseGraph& graph, std::span<const size_t> chosen) {
  const Linearisation linearisation(graph);
  std::vector<double> costs(chosen.size());
  tbb::parallel_for(size_t{0}, chosen.size(), [&](size_t i) {
    costs[i] = linearisation.cost_of(graph.constraints[chosen[i]]);
  });
  return costs;
}

}  // namespace cenote
