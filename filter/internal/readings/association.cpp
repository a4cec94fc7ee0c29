#include "cenote/filter/internal/readings/association.hpp"

#include <Eigen/Cholesky>

#include "cenote/filter/internal/readings/config.hpp"

namespace cenote {
namespace {

double log_gain_of(std::span<const size_t> chosen, std::span<const PossiblePair> candidates,
                   const GraphFilter::Innovation& innovation) {
  const Eigen::Index size = innovation.residual.size() / std::ssize(candidates);
  std::vector<Eigen::Index> rows;
  double gain = 0;
  for (const size_t each : chosen) {
    gain += candidates[each].log_gain;
    for (Eigen::Index i = 0; i < size; ++i)
      rows.push_back(static_cast<Eigen::Index>(each) * size + i);
  }
  const Eigen::LLT<Eigen::MatrixXd> root(Eigen::MatrixXd(innovation.covariance(rows, rows)));
  const Eigen::VectorXd residual = innovation.residual(rows);
  return gain - residual.dot(root.solve(residual)) / 2 -
         root.matrixLLT().diagonal().array().log().sum();
}

}  // namespace

std::vector<Pairing> likeliest_pairings(std::span<const PossiblePair> candidates,
                                        const GraphFilter::Innovation& innovation) {
  std::vector<Pairing> beam(1);
  for (size_t next = 0; next < candidates.size(); ++next) {
    const auto clashes = [&](size_t other) {
      return candidates[other].sighting == candidates[next].sighting ||
             candidates[other].landmark == candidates[next].landmark;
    };
    for (size_t i = 0, count = beam.size(); i < count; ++i) {
      if (std::ranges::any_of(beam[i].chosen, clashes)) continue;
      Pairing longer = beam[i];
      longer.chosen.push_back(next);
      longer.log_gain = log_gain_of(longer.chosen, candidates, innovation);
      if (std::isfinite(longer.log_gain)) beam.push_back(std::move(longer));
    }
    std::ranges::stable_sort(beam, std::greater(), &Pairing::log_gain);
    beam.resize(std::min(beam.size(), kLandmarkMap.beam));
  }
  return beam;
}

}  // namespace cenote
