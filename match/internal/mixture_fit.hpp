#pragma once

#include "cenote/match/internal/correlation.hpp"

namespace cenote {

constexpr size_t kMostModes = 6;

struct OffsetMode {
  double weight = 0;
  Offset mean = Offset::Zero();
  Eigen::Matrix4d covariance = Eigen::Matrix4d::Identity();
};

/// Fits Gaussians by expectation-maximisation, heaviest first. A ridge becomes several that
/// overlap.
std::vector<OffsetMode> mixture_of(const Correlation& correlation);

}  // namespace cenote
