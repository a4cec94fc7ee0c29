#include "cenote/core/error.hpp"
#include "cenote/drivers/vision/image_processing.hpp"

namespace cenote {
namespace {

[[noreturn]] void refuse() {
  throw InputError(
      "images need OpenCV, which this build lacks; install libopencv-video-dev and build again");
}

}  // namespace

bool has_opencv() { return false; }

Pixels find_corners(const BrightnessImage&, std::span<const Eigen::Vector2f>, int, int) {
  refuse();
}

std::vector<std::optional<Eigen::Vector2f>> follow_pixels(const BrightnessImage&,
                                                          const BrightnessImage&,
                                                          std::span<const Eigen::Vector2f>) {
  refuse();
}

BrightnessImage find_edges(const BrightnessImage&) { refuse(); }
Eigen::ArrayXXf distances_from_edges(const BrightnessImage&) { refuse(); }

}  // namespace cenote
