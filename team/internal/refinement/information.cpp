#include "cenote/team/internal/refinement/information.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numeric>

namespace cenote::team {

Information Information::none(Eigen::Index size) {
  return {Eigen::MatrixXd::Zero(size, size), Eigen::VectorXd::Zero(size)};
}

Information Information::of(const Eigen::VectorXd& mean, const Eigen::MatrixXd& covariance) {
  return of(Eigen::MatrixXd::Identity(mean.size(), mean.size()), mean, covariance);
}

Information Information::of(const Eigen::MatrixXd& jacobian, const Eigen::VectorXd& measured,
                            const Eigen::MatrixXd& covariance) {
  const Eigen::MatrixXd weighted = covariance.llt().solve(jacobian).transpose();
  return {weighted * jacobian, weighted * measured};
}

Information::Rows Information::rows_from(Eigen::Index first, Eigen::Index count) {
  Rows rows(count);
  std::iota(rows.begin(), rows.end(), first);
  return rows;
}

void Information::add(const Rows& rows, const Information& part) {
  matrix(rows, rows) += part.matrix;
  vector(rows) += part.vector;
}

Information Information::marginal(const Rows& kept) const {
  Rows others = rows_from(0, size());
  std::erase_if(others, [&](Eigen::Index row) { return std::ranges::count(kept, row) > 0; });
  const Eigen::MatrixXd cross = matrix(others, kept);
  const Eigen::MatrixXd gain =
      Eigen::MatrixXd(matrix(others, others)).llt().solve(cross).transpose();
  return {Eigen::MatrixXd(matrix(kept, kept)) - gain * cross,
          Eigen::VectorXd(vector(kept)) - gain * Eigen::VectorXd(vector(others))};
}

Eigen::VectorXd Information::mean() const { return matrix.llt().solve(vector); }

Eigen::MatrixXd Information::covariance() const {
  return matrix.llt().solve(Eigen::MatrixXd(Eigen::MatrixXd::Identity(size(), size())));
}

}  // namespace cenote::team
