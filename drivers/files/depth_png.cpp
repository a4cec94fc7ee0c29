#include "cenote/drivers/files/depth_png.hpp"

#include <png.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/cloud_header.hpp"

namespace cenote {
namespace {

// libpng's simple interface would correct for gamma, which depths must not be.
class PngReader {
 public:
  explicit PngReader(std::string_view bytes) : bytes_(bytes) {
    png_set_read_fn(png_, &bytes_, [](png_structp png, png_bytep out, size_t count) {
      auto& source = *static_cast<ByteReader*>(png_get_io_ptr(png));
      if (source.take(count).copy(reinterpret_cast<char*>(out), count) < count) png_error(png, "");
    });
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  bool read_header() {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_read_info(png_, info_);
    return true;
  }
  bool read_rows(png_bytepp rows) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    png_set_swap(png_);
    png_read_image(png_, rows);
    return true;
  }
  size_t width() const { return png_get_image_width(png_, info_); }
  size_t height() const { return png_get_image_height(png_, info_); }
  bool is_depth() const {
    return png_get_bit_depth(png_, info_) == 16 &&
           png_get_color_type(png_, info_) == PNG_COLOR_TYPE_GRAY;
  }

 private:
  ByteReader bytes_;
  png_structp png_ = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr, [](png_structp png, png_const_charp) { png_longjmp(png, 1); },
      [](png_structp, png_const_charp) {});
  png_infop info_ = png_create_info_struct(png_);
};

}  // namespace

GreyImage decode_grey_png(std::string_view bytes) {
  constexpr size_t kMostDeflation = 1032;
  PngReader png(bytes);
  if (!png.read_header()) throw InputError("is not a PNG image, or its header is damaged");
  if (!png.is_depth()) throw InputError("is not a depth image, which is 16-bit grey");
  const size_t pixels = png.width() * png.height();
  require_few_enough_points(static_cast<double>(pixels), "its image");
  if (2 * pixels > kMostDeflation * bytes.size()) throw InputError("is truncated");

  GreyImage image{png.width(), std::vector<uint16_t>(pixels)};
  std::vector<png_bytep> rows;
  for (size_t first = 0; first < pixels; first += png.width())
    rows.push_back(reinterpret_cast<png_bytep>(&image.values[first]));
  if (!png.read_rows(rows.data())) throw InputError("is truncated or damaged");
  return image;
}

DepthImage read_depth_png(const FilePath& path, double scale) {
  const std::string bytes = read_bytes(path);
  try {
    const auto [width, values] = decode_grey_png(bytes);
    DepthImage image{width, std::vector<float>(values.size())};
    for (size_t i = 0; i < values.size(); ++i) image.depths[i] = depth_of(values[i], scale);
    return image;
  } catch (const InputError& error) {
    throw InputError(path, error.what());
  }
}

}  // namespace cenote
