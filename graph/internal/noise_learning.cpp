#include "cenote/graph/internal/noise_learning.hpp"

#include <Eigen/SparseCholesky>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/graph/internal/config.hpp"
#include "cenote/graph/internal/pose_error.hpp"

namespace cenote {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

struct LinearSystem {
  struct Row {
    std::optional<size_t> noise;
    double residual;
    double weight;
  };

  Sparse jacobian;  // with the weights in it
  std::vector<Row> rows;
};

LinearSystem linear_system_of(const PoseGraph& graph) {
  const std::vector<int> axes = estimated_axes(graph.motion);
  std::vector<int> first_columns{static_cast<int>(axes.size() * graph.world_from_node.size())};
  for (const Variable& each : graph.variables)
    first_columns.push_back(first_columns.back() + static_cast<int>(each.value.size()));

  LinearSystem system;
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& factor : with_priors(graph)) {
    std::vector<int> columns;
    for (const size_t node : factor->nodes) {
      for (size_t i = 0; i < axes.size(); ++i)
        columns.push_back(static_cast<int>(node * axes.size() + i));
    }
    for (const size_t each : factor->variables) {
      for (int i = first_columns[each]; i < first_columns[each + 1]; ++i) columns.push_back(i);
    }
    FactorValues values(*factor, graph);
    const Residual residual = values.residual(graph.noises);
    const double weight = factor->weight * square(switch_of(*factor, graph));
    const Eigen::MatrixXd jacobian =
        std::sqrt(weight) * values.jacobian(residual, axes, graph.noises);
    for (int row = 0; row < residual.size(); ++row) {
      for (int i = 0; i < jacobian.cols(); ++i)
        entries.emplace_back(static_cast<int>(system.rows.size()), columns[i], jacobian(row, i));
      system.rows.push_back(
          {factor->noises.empty() ? std::nullopt : std::optional(factor->noises[row]),
           residual[row], weight});
    }
  }
  system.jacobian.resize(std::ssize(system.rows), first_columns.back());
  system.jacobian.setFromTriplets(entries.begin(), entries.end());
  return system;
}

// For each row, the share of its own error that the solution absorbs. Only sums of many are near
// the truth, since they come from a few random errors (Hutchinson, 1989).
std::optional<Eigen::VectorXd> leverages_of(const Sparse& jacobian) {
  Eigen::SimplicialLDLT<Sparse> normal;
  normal.setShift(1e-9);  // A variable that no factor involves would make it singular.
  normal.compute(jacobian.transpose() * jacobian);
  if (normal.info() != Eigen::Success) return std::nullopt;
  Random random(0, Stream::start);
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(jacobian.rows());
  for (int probe = 0; probe < kNoiseLearning.probes; ++probe) {
    Eigen::VectorXd errors(jacobian.rows());
    for (double& each : errors) each = random.uniform() < 0.5 ? -1 : 1;
    const Eigen::VectorXd absorbed = jacobian * normal.solve(jacobian.transpose() * errors);
    // The fit is a projection, so what it leaves can be squared, which scatters less.
    sum += (1 - (errors - absorbed).array().square()).matrix();
  }
  return sum / kNoiseLearning.probes;
}

// Returns the largest ratio by which a scale has changed.
double learn_noises(PoseGraph& graph) {
  const LinearSystem system = linear_system_of(graph);
  const std::optional<Eigen::VectorXd> leverages = leverages_of(system.jacobian);
  if (!leverages) return 1;
  std::vector squares(graph.noises.size(), kNoiseLearning.prior_samples);
  std::vector redundancies = squares;
  for (Eigen::Index i = 0; const auto& [noise, residual, weight] : system.rows) {
    const double leverage = (*leverages)[i++];
    if (!noise || weight < 1e-3) continue;
    squares[*noise] += weight * square(residual);
    redundancies[*noise] += weight - leverage;
  }
  double largest = 1;
  for (size_t i = 0; i < graph.noises.size(); ++i) {
    NoiseScale& noise = graph.noises[i];
    const double ratio =
        std::clamp(std::sqrt(squares[i] / std::max(redundancies[i], kNoiseLearning.prior_samples)),
                   1 / kNoiseLearning.most_change, kNoiseLearning.most_change);
    const double scale = std::clamp(noise.scale * ratio, noise.least, noise.most);
    largest = std::max({largest, scale / noise.scale, noise.scale / scale});
    noise.scale = scale;
  }
  return largest;
}

}  // namespace

void set_noises_from_medians(PoseGraph& graph) {
  constexpr size_t kFewest = 5;
  std::vector<std::vector<double>> sizes(graph.noises.size());
  for (const auto& factor : graph.factors) {
    const Residual residual = residual_of(*factor, graph);
    for (int row = 0; row < std::ssize(factor->noises); ++row)
      sizes[factor->noises[row]].push_back(std::abs(residual[row]));
  }
  for (size_t i = 0; i < sizes.size(); ++i) {
    NoiseScale& noise = graph.noises[i];
    if (sizes[i].size() >= kFewest)
      noise.scale = std::clamp(noise.scale * percentile(sizes[i], 0.5) / kNormalQuartile,
                               noise.least, noise.most);
  }
}

void optimize_learning_noises(PoseGraph& graph) {
  constexpr double kNoClosures = 1;  // The tolerance is for constraints, of which there are none.
  optimize(graph, FactorLoss::far, kNoClosures, kNoiseLearning.iterations);
  for (int round = 0; round < kNoiseLearning.most_rounds; ++round) {
    optimize(graph, FactorLoss::near, kNoClosures, kNoiseLearning.iterations);
    if (learn_noises(graph) < kNoiseLearning.settled_change) break;
  }
  optimize(graph, FactorLoss::switched, kNoClosures, kNoiseLearning.iterations);
}

}  // namespace cenote
