#include "cenote/drivers/files/geometry_writer.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/binary_file.hpp"

namespace cenote {
namespace {

bool needs_doubles(std::span<const Vector3> points) {
  constexpr double kSingleKeepsMillimetres = 4000;  // m
  return std::ranges::any_of(points, [](const Vector3& point) {
    return point.cwiseAbs().maxCoeff() > kSingleKeepsMillimetres;
  });
}

std::string packed_points(std::span<const Vector3> points, bool as_doubles) {
  std::string bytes;
  for (const Vector3& point : points) {
    for (const double part : point)
      as_doubles ? put(bytes, part) : put(bytes, static_cast<float>(part));
  }
  return bytes;
}

std::string point_lines(std::span<const Vector3> points, std::string_view prefix) {
  std::string text;
  for (const Vector3& point : points)
    text += fmt::format("{}{:.4f} {:.4f} {:.4f}\n", prefix, point.x(), point.y(), point.z());
  return text;
}

std::string ply_of(std::span<const Vector3> points, std::string_view other_elements) {
  const bool is_far = needs_doubles(points);
  return fmt::format(
             "ply\nformat binary_little_endian 1.0\nelement vertex {0}\nproperty {1} x\nproperty "
             "{1} y\nproperty {1} z\n{2}end_header\n",
             points.size(), is_far ? "double" : "float", other_elements) +
         packed_points(points, is_far);
}

std::string pcd_of(std::span<const Vector3> points) {
  const bool is_far = needs_doubles(points);
  return fmt::format(
             "VERSION 0.7\nFIELDS x y z\nSIZE {1} {1} {1}\nTYPE F F F\nCOUNT 1 1 1\nWIDTH "
             "{0}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {0}\nDATA binary\n",
             points.size(), is_far ? 8 : 4) +
         packed_points(points, is_far);
}

std::string stl_of(const Isosurface& mesh) {
  std::string bytes(80, ' ');
  put(bytes, static_cast<uint32_t>(mesh.triangles.size()));
  for (const auto& [first, second, third] : mesh.triangles) {
    const Vector3& a = mesh.vertices[first];
    const Vector3& b = mesh.vertices[second];
    const Vector3& c = mesh.vertices[third];
    bytes +=
        packed_points(std::array<Vector3, 4>{(b - a).cross(c - a).normalized(), a, b, c}, false);
    put(bytes, uint16_t{0});
  }
  return bytes;
}

}  // namespace

void write_points(const FilePath& path, std::span<const Vector3> points) {
  const std::string extension = extension_of(path);
  write_file(path, extension == ".pcd"   ? pcd_of(points)
                   : extension == ".xyz" ? point_lines(points, "")
                                         : ply_of(points, ""));
}

void write_mesh(const FilePath& path, const Isosurface& mesh) {
  std::string bytes;
  if (extension_of(path) == ".stl") {
    if (needs_doubles(mesh.vertices))
      throw InputError(path,
                       "STL would lose millimetres this far from the origin; use .obj or .ply");
    bytes = stl_of(mesh);
  } else if (extension_of(path) == ".obj") {
    bytes = point_lines(mesh.vertices, "v ");
    for (const auto& [a, b, c] : mesh.triangles)
      bytes += fmt::format("f {} {} {}\n", a + 1, b + 1, c + 1);
  } else {
    bytes = ply_of(mesh.vertices,
                   fmt::format("element face {}\nproperty list uchar uint vertex_indices\n",
                               mesh.triangles.size()));
    for (const auto& triangle : mesh.triangles) {
      put(bytes, uint8_t{3});
      put(bytes, triangle);
    }
  }
  write_file(path, bytes);
}

}  // namespace cenote
