#pragma once

#include "cenote/match/internal/match_input.hpp"

namespace cenote {

enum class Detector { narf, iss, harris, kpq, kpq_multiscale };
constexpr Detector kUsualDetector = Detector::kpq_multiscale;

/// Throws `MissingLibrary` in a build without PCL, as all that finds keypoints then does.
void require_pcl();

/// At most a few hundred points where the surface is distinctive, the most so first if the detector
/// ranks them. All sizes follow the map's voxels, and the sensor is taken to be at the origin.
std::vector<Vector3> keypoints_of(const MatchInput& input, Detector detector);

}  // namespace cenote
