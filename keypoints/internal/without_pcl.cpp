// Takes the place of the detectors and descriptors in a build that has no PCL.

#include "cenote/core/internal/missing_library.hpp"
#include "cenote/keypoints/internal/features.hpp"

namespace cenote {

void require_pcl() { throw MissingLibrary("keypoints need PCL", "pcl"); }

std::vector<Vector3> keypoints_of(const MatchInput&, Detector) {
  require_pcl();
  return {};
}

std::vector<Feature> features_of(const MatchInput&, Detector) {
  require_pcl();
  return {};
}

}  // namespace cenote
