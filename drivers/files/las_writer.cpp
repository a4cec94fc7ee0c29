#include "cenote/drivers/files/las_writer.hpp"

#include "cenote/drivers/files/binary_file.hpp"

namespace cenote {
namespace {

constexpr uint16_t kLasHeaderBytes = 227;
constexpr uint16_t kLasPointBytes = 20;
constexpr double kLasUnit = 0.001;  // m

void put_text(std::string& bytes, std::string text, size_t width) {
  text.resize(width);
  bytes += text;
}

// GeoTIFF's keys, four numbers each: a header, "projected", the system's code, and "metres".
std::string projection_record(int epsg_code) {
  const std::array<uint16_t, 16> keys{
      1, 1, 0, 3, 1024, 0, 1, 1, 3072, 0, 1, static_cast<uint16_t>(epsg_code), 3076, 0, 1, 9001};
  std::string bytes(2, '\0');
  put_text(bytes, "LASF_Projection", 16);
  put(bytes, uint16_t{34735});
  put(bytes, uint16_t{sizeof keys});
  put_text(bytes, "GeoKeyDirectoryTag", 32);
  put(bytes, keys);
  return bytes;
}

}  // namespace

void write_las(const FilePath& path, std::span<const Vector3> points, int epsg_code) {
  Box box;
  for (const Vector3& point : points) box.extend(point);
  const Vector3 offset = box.center().array().round();
  const std::string projection = projection_record(epsg_code);
  const auto count = static_cast<uint32_t>(points.size());

  std::string bytes;
  put_text(bytes, "LASF", 24);
  put(bytes, std::array<uint8_t, 2>{1, 2});
  put_text(bytes, "OTHER", 32);
  put_text(bytes, "Cenote", 32 + 4);  // No date follows, so that a run repeats exactly.
  put(bytes, kLasHeaderBytes);
  put(bytes, static_cast<uint32_t>(kLasHeaderBytes + projection.size()));
  put(bytes, uint32_t{1});  // records
  put(bytes, uint8_t{0});   // the format of a point
  put(bytes, kLasPointBytes);
  put(bytes, std::array<uint32_t, 6>{count, count});  // All are first returns.
  put(bytes, std::array{kLasUnit, kLasUnit, kLasUnit, offset.x(), offset.y(), offset.z()});
  for (int axis = 0; axis < 3; ++axis) put(bytes, std::array{box.max()[axis], box.min()[axis]});
  bytes += projection;

  for (const Vector3& point : points) {
    for (const double part : Vector3((point - offset) / kLasUnit))
      put(bytes, static_cast<int32_t>(std::lround(part)));
    put(bytes, std::array<uint8_t, 8>{0, 0, 0b1001});  // The first return of one.
  }
  write_file(path, bytes);
}

}  // namespace cenote
