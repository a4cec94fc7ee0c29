#include "cenote/drivers/vision/aerial_image.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/vision/image_processing.hpp"

namespace cenote {
namespace {

using Eigen::Vector2d;

BrightnessImage decoded_image(const std::string& bytes, const FilePath& path) {
  try {
    return decode_brightness_png(bytes);
  } catch (const InputError& error) {
    throw InputError(path, error.what());
  }
}

// Its six lines are the steps of x and y for a column, those for a row, and the first pixel's
// middle.
Eigen::Affine2d world_file_of(const FilePath& image) {
  for (const char* extension : {".pgw", ".pngw", ".wld", ".PGW", ".PNGW", ".WLD"}) {
    const FilePath path = FilePath(image).replace_extension(extension);
    if (!exists(path)) continue;
    const NumberTable table = read_number_table(path);
    if (table.numbers.size() != 6) throw InputError(path, "a world file has six numbers");
    Eigen::Affine2d found = Eigen::Affine2d::Identity();
    found.affine() = Eigen::Matrix<double, 2, 3>(table.numbers.data());
    if (!found.matrix().allFinite() || found.linear().determinant() == 0)
      throw InputError(path, "gives the pixels no size");
    return found;
  }
  throw InputError(image, "needs a world file beside it, such as " +
                              FilePath(image).replace_extension(".pgw").filename().string());
}

// Over an image's few kilometres, the change of projection is as good as affine.
Eigen::Affine2d in_local_frame(const Eigen::Affine2d& file_from_pixel, const Vector2d& size,
                               const Georeference& georeference) {
  const bool is_in_degrees = file_from_pixel.translation().cwiseAbs().maxCoeff() <= 360;
  const auto local = [&](const Vector2d& pixel) -> Vector2d {
    const Vector2d written = file_from_pixel * pixel;
    return georeference
        .local_from(is_in_degrees ? Geodetic{written.y(), written.x(), georeference.origin()[2]}
                                  : georeference.geodetic_from_utm(written))
        .head<2>();
  };
  Eigen::Affine2d found = Eigen::Affine2d::Identity();
  found.translation() = local(Vector2d::Zero());
  for (int axis = 0; axis < 2; ++axis)
    found.linear().col(axis) =
        (local(size[axis] * Vector2d::Unit(axis)) - found.translation()) / size[axis];
  return found;
}

}  // namespace

EdgeImage AerialImage::for_matching() const {
  EdgeImage found{earth_from_pixel.inverse(), distances_from_edges(edges)};
  found.distances *= static_cast<float>(found.pixel_size());
  return found;
}

AerialImage read_aerial_image(const FilePath& path, const FilePath& edges,
                              const std::optional<Georeference>& georeference) {
  AerialImage found{read_bytes(path), world_file_of(path), {}};
  const BrightnessImage image = decoded_image(found.png, path);
  found.edges = edges.empty() ? find_edges(image) : decoded_image(read_bytes(edges), edges);
  if (found.edges.width != image.width || found.edges.height() != image.height())
    throw InputError(
        edges, fmt::format("must have the image's {}x{} pixels", image.width, image.height()));
  try {
    if (georeference)
      found.earth_from_pixel =
          in_local_frame(found.earth_from_pixel, {image.width, image.height()}, *georeference);
  } catch (const InputError& error) {
    throw InputError(
        path, fmt::format("is neither in degrees nor in the fixes' UTM zone: {}", error.what()));
  }
  const double pixel = std::sqrt(std::abs(found.earth_from_pixel.linear().determinant()));
  if (!(pixel >= 0.005 && pixel <= 5))
    throw InputError(
        path, fmt::format("its pixels are {:g} m, and must be from 0.005 to 5 m. A world file "
                          "in degrees needs fixes in degrees, or gps.origin",
                          pixel));
  return found;
}

}  // namespace cenote
