#pragma once

#include "cenote/drivers/files/beams.hpp"
#include "cenote/drivers/vision/image_processing.hpp"

namespace cenote {

/// Follows corners from each of a camera's images to the next.
class FeatureTracker {
 public:
  FeatureImage track(BrightnessImage image, double time, const Camera& camera,
                     const Pose& body_from_camera);

 private:
  BrightnessImage last_;
  Pixels pixels_;
  std::vector<uint64_t> ids_;  // of those
  uint64_t next_id_ = 0;
};

}  // namespace cenote
