#include "cenote/drivers/vision/feature_tracker.hpp"

namespace cenote {

FeatureImage FeatureTracker::track(BrightnessImage image, double time, const Camera& camera,
                                   const Pose& body_from_camera) {
  constexpr int kMost = 50;
  constexpr int kFewest = 40;  // under which new corners are looked for
  constexpr int kAcross = 20;  // corners that may lie side by side in the image
  const auto followed = follow_pixels(last_, image, pixels_);
  const std::vector<uint64_t> ids = std::exchange(ids_, {});
  pixels_.clear();
  for (size_t i = 0; i < followed.size(); ++i) {
    if (!followed[i]) continue;
    pixels_.push_back(*followed[i]);
    ids_.push_back(ids[i]);
  }
  if (const int count = static_cast<int>(pixels_.size()); count < kFewest) {
    for (const Eigen::Vector2f& corner :
         find_corners(image, pixels_, kMost - count, image.width / kAcross + 1)) {
      pixels_.push_back(corner);
      ids_.push_back(next_id_++);
    }
  }
  last_ = std::move(image);

  constexpr float kWidest = 5;  // the tangent of 79 degrees
  FeatureImage found{time, body_from_camera, 1 / camera.fx};
  for (size_t i = 0; i < pixels_.size(); ++i) {
    const Point ray = camera.ray(pixels_[i].x(), pixels_[i].y());
    if (ray.norm() < kWidest) found.features.push_back({ids_[i], ray.head<2>().cast<double>()});
  }
  return found;
}

}  // namespace cenote
