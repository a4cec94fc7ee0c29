#pragma once

#include <Eigen/Core>
#include <optional>
#include <span>

#include "cenote/drivers/vision/image.hpp"

namespace cenote {

// All that needs OpenCV. In a build without it, each of these throws `MissingLibrary`.

void require_opencv();

using Pixels = std::vector<Eigen::Vector2f>;

/// The strongest corners that are at least `spacing` pixels from each other and from `taken`.
Pixels find_corners(const BrightnessImage& image, std::span<const Eigen::Vector2f> taken, int count,
                    int spacing);
/// Where pixels have gone in the next image, by pyramidal Lucas-Kanade. One that does not lead back
/// to where it came from is lost.
std::vector<std::optional<Eigen::Vector2f>> follow_pixels(const BrightnessImage& before,
                                                          const BrightnessImage& after,
                                                          std::span<const Eigen::Vector2f> pixels);

/// Canny's edges, in white on black.
BrightnessImage find_edges(const BrightnessImage& image);
/// In pixels, from the nearest that is brighter than mid-grey; by column and row.
Eigen::ArrayXXf distances_from_edges(const BrightnessImage& edges);

}  // namespace cenote
