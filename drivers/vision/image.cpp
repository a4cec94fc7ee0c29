#include "cenote/drivers/vision/image.hpp"

#include <png.h>

#include "cenote/core/error.hpp"

namespace cenote {

BrightnessImage decode_brightness_png(std::string_view bytes) {
  constexpr uint64_t kMostPixels = 100'000'000;
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  if (png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()) == 0)
    throw InputError("is not a PNG image, or its header is damaged");
  if (uint64_t{png.width} * png.height > kMostPixels) {
    png_image_free(&png);
    throw InputError("is over the limit of 100 million pixels");
  }
  png.format = PNG_FORMAT_GRAY;
  BrightnessImage image{static_cast<int>(png.width),
                        std::vector<uint8_t>(size_t{png.width} * png.height)};
  if (png_image_finish_read(&png, nullptr, image.values.data(), 0, nullptr) == 0)
    throw InputError("is truncated or damaged");
  return image;
}

std::string encode_png(const BrightnessImage& image) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.width;
  png.height = image.height();
  png.format = PNG_FORMAT_GRAY;
  std::string bytes(PNG_IMAGE_PNG_SIZE_MAX(png), '\0');
  png_alloc_size_t size = bytes.size();
  if (png_image_write_to_memory(&png, bytes.data(), &size, 0, image.values.data(), 0, nullptr) == 0)
    throw std::runtime_error("an image could not be encoded");
  bytes.resize(size);
  return bytes;
}

}  // namespace cenote
