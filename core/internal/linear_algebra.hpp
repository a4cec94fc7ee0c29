#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

// Eigen's decompositions are slow to compile, so they are instantiated once, here.

struct Eigensystem {
  Vector6 values;  ///< ascending
  Matrix6 vectors;
};

Eigensystem eigensystem_of(const Matrix6& symmetric);
Matrix6 inverse_of(const Matrix6& positive_definite);
/// Negative eigenvalues become zero.
Matrix6 positive_part_of(const Matrix6& symmetric);
/// The symmetric root. Negative eigenvalues count as zero.
Matrix6 square_root_of(const Matrix6& symmetric);
/// A matrix W for which W'W is the positive part. It is quicker to find than the symmetric root.
Matrix6 whitening_of(const Matrix6& information);

}  // namespace cenote
