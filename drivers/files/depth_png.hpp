#pragma once

#include "cenote/drivers/files/beams.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

struct GreyImage {
  size_t width = 0;
  std::vector<uint16_t> values;  ///< row by row
};

/// Throws `InputError`, with a cause but no place, unless the bytes are a 16-bit grey PNG.
GreyImage decode_grey_png(std::string_view bytes);

/// Reads a 16-bit grey PNG that has `scale` units in a metre.
DepthImage read_depth_png(const FilePath& path, double scale);

}  // namespace cenote
