#include "cenote/graph/internal/condensing.hpp"

#include <Eigen/SparseCholesky>

#include <optional>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/graph/internal/pose_error.hpp"

namespace cenote {
namespace {

// The joint covariance of `kept`, with the first node of each part held by a stiff prior.
Eigen::MatrixXd marginal_covariance(const PoseGraph& graph, std::span<const size_t> kept,
                                    const std::vector<size_t>& first) {
  constexpr double kStiff = 1e10;
  const Matrix6 mask = mask_of(graph.motion).asDiagonal();
  std::vector<Eigen::Triplet<double>> entries;
  const auto add = [&](size_t row, size_t column, const Matrix6& block) {
    for (size_t i = 0; i < 36; ++i)
      entries.emplace_back(6 * row + i % 6, 6 * column + i / 6, block.data()[i]);
  };
  for (size_t node = 0; node < first.size(); ++node)
    add(node, node, kStiff * (Matrix6::Identity() - (first[node] == node ? 0 : 1) * mask));
  for (const Constraint& constraint : graph.constraints) {
    const std::array ends{constraint.from, constraint.to};
    const std::array<Matrix6, 2> by_end = PoseError(graph, constraint).jacobians();
    for (size_t i = 0; i < 4; ++i)
      add(ends[i / 2], ends[i % 2],
          mask * by_end[i / 2].transpose() * constraint.information * by_end[i % 2] * mask);
  }
  const auto size = static_cast<Eigen::Index>(6 * first.size());
  Eigen::SparseMatrix<double> information(size, size);
  information.setFromTriplets(entries.begin(), entries.end());
  Eigen::MatrixXd chosen = Eigen::MatrixXd::Zero(size, 6 * std::ssize(kept));
  for (Eigen::Index i = 0; i < std::ssize(kept); ++i)
    chosen.block<6, 6>(6 * static_cast<Eigen::Index>(kept[i]), 6 * i).setIdentity();
  const Eigen::MatrixXd columns =
      Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(information).solve(chosen);
  Eigen::MatrixXd joint(chosen.cols(), chosen.cols());
  for (Eigen::Index i = 0; i < std::ssize(kept); ++i)
    joint.middleRows<6>(6 * i) = columns.middleRows<6>(6 * static_cast<Eigen::Index>(kept[i]));
  return joint;
}

}  // namespace

std::vector<Constraint> condensed(const PoseGraph& graph, std::span<const size_t> kept) {
  if (kept.size() < 2) return {};
  const std::vector<size_t> first = first_nodes(graph);
  const Eigen::MatrixXd joint = marginal_covariance(graph, kept, first);
  const Matrix6 mask = mask_of(graph.motion).asDiagonal();
  std::vector<Constraint> tree;
  for (Eigen::Index to = 1; to < std::ssize(kept); ++to) {
    std::optional<Constraint> surest;
    double least_volume = std::numeric_limits<double>::infinity();
    for (Eigen::Index from = 0; from < to; ++from) {
      if (first[kept[from]] != first[kept[to]]) continue;
      Constraint edge{kept[from], kept[to]};
      edge.from_from_to =
          graph.world_from_node[edge.from].inverse() * graph.world_from_node[edge.to];
      const std::array ends{6 * from, 6 * to};
      const std::array<Matrix6, 2> by_end = PoseError(graph, edge).jacobians();
      Matrix6 covariance = Matrix6::Zero();
      for (size_t i = 0; i < 4; ++i)
        covariance +=
            by_end[i / 2] * joint.block<6, 6>(ends[i / 2], ends[i % 2]) * by_end[i % 2].transpose();
      covariance = mask * covariance * mask + Matrix6::Identity() - mask;
      const double volume = covariance.llt().matrixLLT().diagonal().prod();
      if (!(volume < least_volume)) continue;
      least_volume = volume;
      edge.information = mask * inverse_of(covariance) * mask;
      surest = edge;
    }
    if (surest) tree.push_back(*surest);
  }
  return tree;
}

}  // namespace cenote
