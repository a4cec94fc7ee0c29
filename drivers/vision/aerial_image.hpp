#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/drivers/files/georeference.hpp"
#include "cenote/drivers/vision/image.hpp"
#include "cenote/match/internal/edge_matcher.hpp"

namespace cenote {

/// A picture of the ground from straight above.
struct AerialImage {
  std::string png;
  Eigen::Affine2d earth_from_pixel;  ///< from a column and a row, counted from 0
  BrightnessImage edges;

  EdgeImage for_matching() const;
};

/// Reads a PNG and the world file beside it. `edges` may name an image of its edges that a person
/// has corrected. With a georeference, the world file is in degrees or in the origin's UTM zone.
AerialImage read_aerial_image(const FilePath& path, const FilePath& edges,
                              const std::optional<Georeference>& georeference);

}  // namespace cenote
