#include "cenote/graph/internal/graph_filter.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/graph/internal/config.hpp"
#include "cenote/graph/internal/pose_error.hpp"

namespace cenote {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// Moves each scale until half of its innovations are within a normal distribution's quartiles.
void adapt_noises(const Factor& factor, const VectorXd& residual, const MatrixXd& spread,
                  std::vector<NoiseScale>& noises) {
  for (int row = 0; row < std::ssize(factor.noises); ++row) {
    NoiseScale& noise = noises[factor.noises[row]];
    const double variance = spread(row, row) + 1;
    // An innovation says little about the sensor where the state explains most of it.
    const double say = 1 / std::sqrt(variance);
    noise.samples += say;
    const double step =
        say * std::clamp(kGraphFilter.noise_gain / noise.samples, kGraphFilter.least_noise_step,
                         kGraphFilter.most_noise_step);
    const bool is_wide = square(residual[row]) > square(kNormalQuartile) * variance;
    noise.scale =
        std::clamp(noise.scale * std::exp(is_wide ? step : -step), noise.least, noise.most);
  }
}

}  // namespace

double GraphFilter::Innovation::chi2() const {
  return residual.dot(covariance.llt().solve(residual));
}

std::vector<GraphFilter::Unknown> GraphFilter::unknowns_of(const Factor& factor) {
  std::vector<Unknown> all;
  for (const size_t node : factor.nodes) all.emplace_back(Kind::node, node);
  for (const size_t variable : factor.variables) all.emplace_back(Kind::variable, variable);
  return all;
}

Eigen::Index GraphFilter::size_of(const Unknown& unknown, const PoseGraph& graph) {
  return unknown.first == Kind::node ? std::ssize(estimated_axes(graph.motion))
                                     : graph.variables[unknown.second].value.size();
}

const GraphFilter::Rows& GraphFilter::admit(const Unknown& unknown, const PoseGraph& graph) {
  const auto [entry, is_new] = rows_.try_emplace(unknown);
  Rows& rows = entry->second;
  if (!is_new) return rows;
  const Eigen::Index size = size_of(unknown, graph);
  if (const Eigen::Index old = covariance_.rows(); std::ssize(free_rows_) < size) {
    const Eigen::Index grown = old + size + old / 16;
    covariance_.conservativeResizeLike(MatrixXd::Zero(grown, grown));
    for (Eigen::Index row = grown - 1; row >= old; --row) free_rows_.push_back(row);
  }
  for (; std::ssize(rows) < size; free_rows_.pop_back()) rows.push_back(free_rows_.back());
  if (unknown.first == Kind::node) return rows;
  const Variable::Value& sigma = graph.variables[unknown.second].prior_sigma;
  for (int i = 0; i < sigma.size(); ++i) covariance_(rows[i], rows[i]) = square(sigma[i]);
  return rows;
}

void GraphFilter::forget(const Unknown& unknown) {
  const auto entry = rows_.extract(unknown);
  if (entry.empty()) return;
  for (const Eigen::Index row : entry.mapped()) {
    covariance_.row(row).setZero();
    covariance_.col(row).setZero();
    free_rows_.push_back(row);
  }
}

GraphFilter::Linearized GraphFilter::linearized(const PoseGraph& graph, const Factor& factor) {
  FactorValues values(factor, graph);
  const Residual residual = values.residual(graph.noises);
  Linearized found{
      residual, values.jacobian(residual, estimated_axes(graph.motion), graph.noises), {}};
  for (const Unknown& unknown : unknowns_of(factor))
    std::ranges::copy(admit(unknown, graph), std::back_inserter(found.columns));
  return found;
}

std::vector<GraphFilter::Linearized> GraphFilter::linearized(const PoseGraph& graph,
                                                             std::span<const Factor> factors) {
  std::vector<Linearized> parts;
  for (const Factor& factor : factors) parts.push_back(linearized(graph, factor));
  return parts;
}

// P Hᵀ, for the stacked Jacobians H.
MatrixXd GraphFilter::times_jacobians(std::span<const Linearized> parts) const {
  Eigen::Index count = 0;
  for (const Linearized& part : parts) count += part.residual.size();
  MatrixXd product = MatrixXd::Zero(covariance_.rows(), count);
  for (Eigen::Index column = 0; const Linearized& part : parts) {
    for (Eigen::Index row = 0; row < part.jacobian.rows(); ++row, ++column) {
      for (int i = 0; i < std::ssize(part.columns); ++i)
        product.col(column) += part.jacobian(row, i) * covariance_.col(part.columns[i]);
    }
  }
  return product;
}

// H P Hᵀ.
MatrixXd GraphFilter::spread_of(const Linearized& one, const Linearized& other) const {
  return one.jacobian * MatrixXd(covariance_(one.columns, other.columns)) *
         other.jacobian.transpose();
}

void GraphFilter::move(PoseGraph& graph, const VectorXd& change) const {
  const std::vector<int> axes = estimated_axes(graph.motion);
  for (const auto& [unknown, rows] : rows_) {
    Vector6 own = Vector6::Zero();
    for (size_t i = 0; i < rows.size(); ++i)
      own[unknown.first == Kind::node ? axes[i] : static_cast<int>(i)] = change[rows[i]];
    if (own.isZero(0)) continue;
    if (unknown.first == Kind::node) {
      graph.world_from_node[unknown.second] = perturbed(graph.world_from_node[unknown.second], own);
    } else {
      graph.variables[unknown.second].value += own.head(std::ssize(rows));
    }
  }
}

void GraphFilter::extend(PoseGraph& graph, const Factor& factor) {
  Rows fresh;  // columns of the Jacobian
  for (Eigen::Index column = 0; const Unknown& unknown : unknowns_of(factor)) {
    const bool has_prior =
        unknown.first == Kind::variable && graph.variables[unknown.second].prior_sigma.size() > 0;
    for (Eigen::Index i = size_of(unknown, graph); i > 0; --i, ++column) {
      if (!has_prior && !rows_.contains(unknown)) fresh.push_back(column);
    }
  }
  Linearized part = linearized(graph, factor);
  const MatrixXd inverse = MatrixXd(part.jacobian(Eigen::all, fresh)).inverse();
  Rows rows;
  for (const Eigen::Index column : fresh) rows.push_back(part.columns[column]);
  VectorXd change = VectorXd::Zero(covariance_.rows());
  change(rows) = -inverse * part.residual;
  move(graph, change);

  // The new rows of the covariance are still zero, so they add nothing to these products.
  part.jacobian = -inverse * part.jacobian;
  const MatrixXd own = spread_of(part, part) + inverse * inverse.transpose() / factor.weight;
  const MatrixXd cross = times_jacobians({&part, 1});
  covariance_(Eigen::all, rows) = cross;
  covariance_(rows, Eigen::all) = cross.transpose();
  covariance_(rows, rows) = (own + own.transpose()) / 2;
}

// The stacked residuals, and H `cross`.
GraphFilter::Innovation GraphFilter::stacked(std::span<const Linearized> parts,
                                             const MatrixXd& cross) {
  Innovation all{VectorXd(cross.cols()), MatrixXd(cross.cols(), cross.cols())};
  for (Eigen::Index row = 0; const Linearized& part : parts) {
    const Eigen::Index size = part.residual.size();
    all.residual.segment(row, size) = part.residual;
    all.covariance.middleRows(row, size) =
        part.jacobian * MatrixXd(cross(part.columns, Eigen::all));
    row += size;
  }
  return all;
}

GraphFilter::Innovation GraphFilter::innovation(PoseGraph& graph, std::span<const Factor> factors) {
  const std::vector<Linearized> parts = linearized(graph, factors);
  Eigen::Index count = 0;
  for (const Linearized& part : parts) count += part.residual.size();
  Innovation all{VectorXd(count), MatrixXd(count, count)};
  for (Eigen::Index row = 0; const Linearized& one : parts) {
    all.residual.segment(row, one.residual.size()) = one.residual;
    for (Eigen::Index column = 0; const Linearized& other : parts) {
      all.covariance.block(row, column, one.residual.size(), other.residual.size()) =
          spread_of(one, other);
      column += other.residual.size();
    }
    row += one.residual.size();
  }
  all.covariance.diagonal().array() += 1;
  return all;
}

double GraphFilter::update(PoseGraph& graph, std::span<const Factor> factors) {
  if (factors.empty()) return 0;
  const std::vector<Linearized> parts = linearized(graph, factors);
  std::vector<double> variances;
  std::vector<NoiseScale> noises = graph.noises;
  double log_likelihood = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    const VectorXd& residual = parts[i].residual;
    const MatrixXd spread = spread_of(parts[i], parts[i]);
    const Eigen::LLT<MatrixXd> root(spread + MatrixXd::Identity(spread.rows(), spread.rows()));
    const double chi2 = residual.dot(root.solve(residual));
    const double gate =
        chi_square_quantile(static_cast<double>(residual.size()), kGraphFilter.gate_sigmas);
    // An outlier still pulls a little, so that a filter that has gone astray can come back.
    const double excess = factors[i].is_doubtful ? std::max(chi2 / gate, 1.0) : 1;
    const double variance = square(excess) + (square(excess) - 1) * spread.diagonal().mean();
    variances.insert(variances.end(), residual.size(), variance / factors[i].weight);

    double log_spread = root.matrixLLT().diagonal().array().log().sum();
    for (const size_t noise : factors[i].noises) log_spread += std::log(graph.noises[noise].scale);
    log_likelihood -=
        factors[i].weight * (chi2 / excess / 2 + gate * std::log(excess) / 2 + log_spread);
    if (!factors[i].is_doubtful) continue;
    adapt_noises(factors[i], residual, spread, noises);
    misfit_share_ +=
        ((excess > 1 ? 1 : 0) - misfit_share_) * factors[i].weight / kGraphFilter.misfit_memory;
  }

  MatrixXd cross = times_jacobians(parts);
  Innovation all = stacked(parts, cross);
  all.covariance.diagonal() += VectorXd::Map(variances.data(), std::ssize(variances));
  const Eigen::LLT<MatrixXd> root(all.covariance);
  if (root.info() != Eigen::Success) return log_likelihood;
  move(graph, -cross * root.solve(all.residual));
  root.matrixU().solveInPlace<Eigen::OnTheRight>(cross);
  covariance_.selfadjointView<Eigen::Lower>().rankUpdate(cross, -1);
  covariance_.triangularView<Eigen::StrictlyUpper>() = covariance_.transpose();
  graph.noises = std::move(noises);
  return log_likelihood;
}

Matrix6 GraphFilter::node_covariance(size_t node, Motion motion) const {
  const Rows& rows = rows_.at({Kind::node, node});
  const std::vector<int> axes = estimated_axes(motion);
  Matrix6 found = Matrix6::Zero();
  found(axes, axes) = covariance_(rows, rows);
  return found;
}

MatrixXd GraphFilter::variable_covariance(std::span<const size_t> variables) const {
  Rows rows;
  for (const size_t each : variables)
    std::ranges::copy(rows_.at({Kind::variable, each}), std::back_inserter(rows));
  return covariance_(rows, rows);
}

void GraphFilter::archive(Archive& archive, const PoseGraph& graph) {
  std::vector<double> numbers(covariance_.data(), covariance_.data() + covariance_.size());
  archive(numbers, free_rows_, misfit_share_);
  const Eigen::Index size = std::lround(std::sqrt(numbers.size()));
  archive.require(size * size == std::ssize(numbers), "a filter's covariance");
  covariance_ = MatrixXd::Map(numbers.data(), size, size);
  const auto is_row = [&](Eigen::Index row) { return row >= 0 && row < size; };
  archive.require(std::ranges::all_of(free_rows_, is_row), "a filter's rows");

  std::vector<std::pair<Unknown, Rows>> entries(rows_.begin(), rows_.end());
  archive.each(entries, [&](std::pair<Unknown, Rows>& entry) {
    auto& [kind, number] = entry.first;
    archive.choice(kind, Kind::variable);
    archive(number, entry.second);
    const size_t count = kind == Kind::node ? graph.world_from_node.size() : graph.variables.size();
    archive.require(number < count && std::ssize(entry.second) == size_of(entry.first, graph) &&
                        std::ranges::all_of(entry.second, is_row),
                    "a filter's rows");
  });
  rows_ = {entries.begin(), entries.end()};
}

}  // namespace cenote
