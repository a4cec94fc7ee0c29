#include "cenote/core/internal/missing_library.hpp"
#include "cenote/drivers/vision/image_processing.hpp"

namespace cenote {
namespace {

[[noreturn]] void refuse() { throw MissingLibrary("images need OpenCV", "opencv"); }

}  // namespace

void require_opencv() { refuse(); }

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
