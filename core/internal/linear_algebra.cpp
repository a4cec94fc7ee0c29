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

}  // namespace cenote
