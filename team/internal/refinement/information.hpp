#pragma once

#include <Eigen/Core>
#include <vector>

namespace cenote::team {

/// A Gaussian, or a likelihood, in information form. Independent ones add.
struct Information {
  using Rows = std::vector<Eigen::Index>;

  Eigen::MatrixXd matrix;
  Eigen::VectorXd vector;

  static Information none(Eigen::Index size);
  static Information of(const Eigen::VectorXd& mean, const Eigen::MatrixXd& covariance);
  /// Of a linear measurement: `jacobian` times the unknowns is `measured`.
  static Information of(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& measured,
                        const Eigen::MatrixXd& covariance);
  static Rows rows_from(Eigen::Index first, Eigen::Index count);

  Eigen::Index size() const { return vector.size(); }
  /// `part` is about these unknowns.
  void add(const Rows& rows, const Information& part);
  /// What it says of some unknowns, in their order, once the others are marginalised out.
  Information marginal(const Rows& kept) const;
  Eigen::VectorXd mean() const;
  Eigen::MatrixXd covariance() const;
};

}  // namespace cenote::team
