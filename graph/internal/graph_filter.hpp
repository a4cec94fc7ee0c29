#pragma once

#include <map>

#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

/// An extended Kalman filter over some of a graph's nodes and variables. Their means are the
/// graph's values, and it keeps their covariance. A variable with a prior enters when a factor
/// first involves it.
class GraphFilter {
 public:
  /// What some factors' residuals are, and the covariance that they should have.
  struct Innovation {
    Eigen::VectorXd residual;
    Eigen::MatrixXd covariance;

    double chi2() const;
  };

  /// Brings in those of the factor's unknowns that are new, and moves them to fit it. It must have
  /// as many rows as they have coordinates.
  void extend(PoseGraph& graph, const Factor& factor);
  /// Doubtful factors count for less where they do not fit, and their noises are learnt. Returns
  /// the log-likelihood of them all.
  double update(PoseGraph& graph, std::span<const Factor> factors);
  Innovation innovation(PoseGraph& graph, std::span<const Factor> factors);

  /// The share of the latest doubtful factors that did not fit.
  double misfit_share() const { return misfit_share_; }

  void forget_node(size_t node) { forget({Kind::node, node}); }
  void forget_variable(size_t variable) { forget({Kind::variable, variable}); }

  /// Zero along the axes that are not estimated.
  Matrix6 node_covariance(size_t node, Motion motion) const;
  /// The joint covariance of variables that it holds.
  Eigen::MatrixXd variable_covariance(std::span<const size_t> variables) const;

  /// Load the graph first.
  void archive(Archive& archive, const PoseGraph& graph);

 private:
  enum class Kind { node, variable };
  using Unknown = std::pair<Kind, size_t>;
  using Rows = std::vector<Eigen::Index>;

  struct Linearized {
    Eigen::VectorXd residual;
    Eigen::MatrixXd jacobian;
    Rows columns;  // of the covariance, for those of the Jacobian
  };

  static std::vector<Unknown> unknowns_of(const Factor& factor);
  static Eigen::Index size_of(const Unknown& unknown, const PoseGraph& graph);
  const Rows& admit(const Unknown& unknown, const PoseGraph& graph);
  void forget(const Unknown& unknown);
  Linearized linearized(const PoseGraph& graph, const Factor& factor);
  std::vector<Linearized> linearized(const PoseGraph& graph, std::span<const Factor> factors);
  Eigen::MatrixXd times_jacobians(std::span<const Linearized> parts) const;
  Eigen::MatrixXd spread_of(const Linearized& one, const Linearized& other) const;
  static Innovation stacked(std::span<const Linearized> parts, const Eigen::MatrixXd& cross);
  void move(PoseGraph& graph, const Eigen::VectorXd& change) const;

  std::map<Unknown, Rows> rows_;
  Rows free_rows_;  // which are all zero
  Eigen::MatrixXd covariance_;
  double misfit_share_ = 0;
};

}  // namespace cenote
