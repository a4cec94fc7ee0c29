#include "cenote/drivers/files/ply_points.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/cloud_header.hpp"

namespace cenote {
namespace {

class PlyBody {
 public:
  PlyBody(std::string_view bytes, const PlyHeader& header) : reader_(bytes), header_(header) {}

  bool has_failed() const { return has_failed_ || reader_.is_short(); }

  // A list is skipped.
  double next(const PlyHeader::Property& property) {
    if (!property.length) return next(property.type);
    for (double left = next(*property.length); left >= 1 && !has_failed(); --left)
      next(property.type);
    return 0;
  }

 private:
  double next(const NumberType& type) {
    if (!header_.is_text) {
      const std::string_view bytes = reader_.take(type.size);
      return reader_.is_short() ? 0 : type.read(bytes.data(), header_.is_big_endian);
    }
    constexpr std::string_view kSpace = " \t\r\n";
    reader_.take(reader_.rest().find_first_not_of(kSpace));
    const std::optional<double> number = parse_number(
        reader_.take(std::min(reader_.rest().find_first_of(kSpace), reader_.rest().size())));
    has_failed_ = has_failed_ || !number;
    return number.value_or(0);
  }

  ByteReader reader_;
  const PlyHeader& header_;
  bool has_failed_ = false;
};

}  // namespace

std::vector<Vector3> read_ply_points(const FilePath& path) {
  const PlyHeader header = checked_ply_header(path);
  const std::string bytes = InputFile(path).read(header.length, UINT64_MAX);
  PlyBody body(bytes, header);
  std::vector<Vector3> points;
  for (const auto& [name, count, properties] : header.elements) {
    const bool is_vertex = name == "vertex";
    std::vector<double> values(properties.size());
    std::array<size_t, 3> axes{};
    for (size_t axis = 0; axis < 3 && is_vertex && count > 0; ++axis) {
      const std::string wanted(1, "xyz"[axis]);
      axes[axis] =
          std::ranges::find(properties, wanted, &PlyHeader::Property::name) - properties.begin();
      if (axes[axis] == properties.size())
        throw InputError(path, "the points have no " + wanted + " field");
    }
    for (uint64_t item = 0; item < count && !properties.empty(); ++item) {
      for (size_t i = 0; i < properties.size(); ++i) values[i] = body.next(properties[i]);
      if (body.has_failed())
        throw InputError(path,
                         fmt::format("truncated or damaged at {} {} of {}", name, item, count));
      if (is_vertex) points.emplace_back(values[axes[0]], values[axes[1]], values[axes[2]]);
    }
    if (is_vertex) break;
  }
  return points;
}

}  // namespace cenote
