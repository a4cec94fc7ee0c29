#include "cenote/core/internal/linear_algebra.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace cenote {

Eigensystem eigensystem_of(const Matrix6& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Matrix6> solver(symmetric);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Matrix6 inverse_of(const Matrix6& positive_definite) {
  return positive_definite.llt().solve(Matrix6::Identity());
}

Matrix6 positive_part_of(const Matrix6& symmetric) {
  const auto [values, vectors] = eigensystem_of(symmetric);
  return vectors * values.cwiseMax(0).asDiagonal() * vectors.transpose();
}

Matrix6 square_root_of(const Matrix6& symmetric) {
  const auto [values, vectors] = eigensystem_of(symmetric);
  return vectors * values.cwiseMax(0).cwiseSqrt().asDiagonal() * vectors.transpose();
}

// Cholesky's method, which passes over the coordinates that have no information at all.
Matrix6 whitening_of(const Matrix6& information) {
  constexpr double kLeastPivotShare = 1e-8;  // of the diagonal, below which rounding decides
  Matrix6 rest = information;
  Matrix6 upper = Matrix6::Zero();
  for (int i = 0; i < 6; ++i) {
    if (information.row(i).isZero(0)) continue;
    if (!(rest(i, i) > kLeastPivotShare * std::abs(information(i, i))))
      return square_root_of(information);
    upper.row(i) = rest.row(i) / std::sqrt(rest(i, i));
    rest -= upper.row(i).transpose() * upper.row(i);
  }
  return upper;
}

}  // namespace cenote
