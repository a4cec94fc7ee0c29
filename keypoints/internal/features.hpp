#pragma once

#include "cenote/keypoints/internal/detectors.hpp"

namespace cenote {

/// A keypoint, with a histogram of the shape around it that no turn changes (Rusu's FPFH).
struct Feature {
  Vector3 position;
  Eigen::Matrix<float, 33, 1> descriptor;
};

std::vector<Feature> features_of(const MatchInput& input, Detector detector);

}  // namespace cenote
