#include "cenote/match/internal/mixture_fit.hpp"

#include <utility>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

// Offsets are in lattice steps.
using LatticeSamples = std::vector<Correlation::Sample>;

// Each seed is the likeliest sample that the earlier ones leave alone, so they spread along a
// ridge.
std::vector<OffsetMode> seeds_in(const LatticeSamples& samples) {
  constexpr double kApart = 6;
  std::vector<OffsetMode> seeds;
  for (const Correlation::Sample& sample : samples) {
    const Offset& at = sample.offset;
    const auto is_near = [&](const OffsetMode& seed) { return (seed.mean - at).norm() < kApart; };
    if (seeds.size() < kMostModes && std::ranges::none_of(seeds, is_near))
      seeds.push_back({sample.likelihood, at, square(kApart / 3) * Eigen::Matrix4d::Identity()});
  }
  return seeds;
}

// A Gaussian is cut off at two sigmas and stands on a low plinth out to three, so that distant
// clutter does not stretch it.
double plinth_density(double chi2) {
  constexpr double kTwoSigmas = 9.72;  // as chi-squares in four dimensions
  constexpr double kThreeSigmas = 16.25;
  return chi2 > kThreeSigmas ? 0 : std::exp(-std::min(chi2, kTwoSigmas) / 2);
}

// Returns how far the means moved.
double refit(std::vector<OffsetMode>& modes, const LatticeSamples& samples) {
  constexpr double kLeastVariance = 0.25;
  std::vector<Eigen::Matrix4d> informations;
  std::vector<double> heights;
  for (const OffsetMode& mode : modes) {
    informations.emplace_back(mode.covariance.inverse());
    heights.push_back(mode.weight / std::sqrt(mode.covariance.determinant()));
  }
  std::vector<OffsetMode> sums(modes.size(), {0, Offset::Zero(), Eigen::Matrix4d::Zero()});
  std::vector<double> claims(modes.size());
  for (const Correlation::Sample& sample : samples) {
    double total = 0;
    for (size_t i = 0; i < modes.size(); ++i) {
      const Offset apart = sample.offset - modes[i].mean;
      total += claims[i] = heights[i] * plinth_density(apart.dot(informations[i] * apart));
    }
    for (size_t i = 0; i < modes.size() && total > 0; ++i) {
      const double share = sample.likelihood * claims[i] / total;
      sums[i].weight += share;
      sums[i].mean += share * sample.offset;
      sums[i].covariance += share * sample.offset * sample.offset.transpose();
    }
  }
  double moved = 0;
  for (size_t i = 0; i < modes.size(); ++i) {
    if ((modes[i].weight = sums[i].weight) == 0) continue;
    const Offset mean = sums[i].mean / sums[i].weight;
    moved = std::max(moved, (mean - std::exchange(modes[i].mean, mean)).norm());
    modes[i].covariance = sums[i].covariance / sums[i].weight - mean * mean.transpose() +
                          kLeastVariance * Eigen::Matrix4d::Identity();
  }
  return moved;
}

}  // namespace

std::vector<OffsetMode> mixture_of(const Correlation& correlation) {
  constexpr size_t kMostSamples = 3000;
  constexpr int kMostRounds = 50;
  constexpr double kLeastWeight = 0.02;
  LatticeSamples samples = correlation.samples;
  samples.resize(std::min(samples.size(), kMostSamples));
  for (Correlation::Sample& sample : samples) sample.offset.array() /= correlation.step.array();
  std::vector<OffsetMode> modes = seeds_in(samples);
  for (int round = 0; round < kMostRounds && refit(modes, samples) > 0.02;) ++round;

  double total = 0;
  for (const OffsetMode& mode : modes) total += mode.weight;
  const Eigen::Matrix4d scale = correlation.step.asDiagonal();
  for (OffsetMode& mode : modes)
    mode = {mode.weight / total, scale * mode.mean, scale * mode.covariance * scale};
  std::erase_if(modes, [&](const OffsetMode& mode) { return !(mode.weight >= kLeastWeight); });
  std::ranges::stable_sort(modes, std::greater(), &OffsetMode::weight);
  return modes;
}

}  // namespace cenote
