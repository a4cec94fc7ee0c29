#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace cenote {

struct BrightnessImage {
  int width = 0;
  std::vector<uint8_t> values;  ///< row by row

  int height() const { return width == 0 ? 0 : static_cast<int>(values.size()) / width; }
};

/// Takes any kind of PNG. Throws `InputError` with a cause but no place.
BrightnessImage decode_brightness_png(std::string_view bytes);
std::string encode_png(const BrightnessImage& image);

}  // namespace cenote
