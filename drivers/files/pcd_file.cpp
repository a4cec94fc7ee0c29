#include "cenote/drivers/files/pcd_file.hpp"

#include <fmt/core.h>
extern "C" {
#include <lzf.h>
}

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/cloud_header.hpp"

namespace cenote {
namespace {

// Where one coordinate is in a point.
struct PcdPlace {
  NumberType type = {};
  size_t word = 0;
  size_t byte = 0;
  size_t field_bytes = 0;
};

struct PcdLayout {
  std::array<PcdPlace, 3> axes;
  size_t words = 0;
  size_t bytes = 0;
};

PcdLayout layout_of(const PcdHeader& header, const FilePath& path) {
  constexpr std::array<std::string_view, 3> kAxes{"x", "y", "z"};
  PcdLayout layout;
  for (const auto& [name, type, count] : header.fields) {
    const size_t axis = std::ranges::find(kAxes, name) - kAxes.begin();
    if (axis < kAxes.size() && layout.axes[axis].type.size == 0)
      layout.axes[axis] = {type, layout.words, layout.bytes, count * type.size};
    layout.words += count;
    layout.bytes += count * type.size;
  }
  for (size_t axis = 0; axis < kAxes.size(); ++axis) {
    if (layout.axes[axis].type.size == 0)
      throw InputError(path, fmt::format("the points have no {} field", kAxes[axis]));
  }
  return layout;
}

std::optional<Pose> viewpoint_of(const PcdHeader& header) {
  Eigen::Matrix<double, 7, 1> numbers;
  if (std::ssize(header.viewpoint) < numbers.size()) return std::nullopt;
  for (int i = 0; i < numbers.size(); ++i)
    numbers[i] = parse_number(header.viewpoint[i]).value_or(NAN);
  const Eigen::Quaterniond attitude(numbers[3], numbers[4], numbers[5], numbers[6]);
  if (!numbers.allFinite() || std::abs(attitude.norm() - 1) >= 0.01) return std::nullopt;
  return Eigen::Translation3d(numbers.head<3>()) * attitude.normalized();
}

// Takes the next line that is not blank off the text.
void take_words(std::string_view& text, std::vector<std::string_view>& words) {
  const auto is_line_end = [](char letter) { return letter == '\n' || letter == '\r'; };
  const auto is_space = [&](char letter) {
    return letter == ' ' || letter == '\t' || is_line_end(letter);
  };
  words.clear();
  while (!text.empty() && (words.empty() || !is_line_end(text.front()))) {
    const size_t length = std::ranges::find_if(text, is_space) - text.begin();
    if (length > 0) words.push_back(text.substr(0, length));
    text.remove_prefix(std::max<size_t>(length, 1));
  }
}

// These two return too few points if the body is damaged.
std::vector<Vector3> points_in_text(std::string_view body, const PcdHeader& header,
                                    const PcdLayout& layout) {
  std::vector<Vector3> points;
  std::vector<std::string_view> words;
  while (points.size() < header.points) {
    take_words(body, words);
    if (words.size() < layout.words) break;
    Vector3 point;
    for (int axis = 0; axis < 3; ++axis) {
      const std::optional<double> number = parse_number(words[layout.axes[axis].word]);
      if (!number) return points;
      point[axis] = *number;
    }
    points.push_back(point);
  }
  return points;
}

std::vector<Vector3> points_in_bytes(std::string body, const PcdHeader& header,
                                     const PcdLayout& layout) {
  const bool is_compressed = header.encoding == PcdHeader::Encoding::compressed;
  if (is_compressed) {
    ByteReader reader(body);
    const auto [packed, unpacked] = reader.get<std::array<uint32_t, 2>>();
    std::string plain(unpacked, 0);
    if (packed == 0 || packed > reader.rest().size()) return {};
    plain.resize(lzf_decompress(reader.rest().data(), packed, plain.data(), unpacked));
    body = std::move(plain);
  }
  if (body.size() < header.points * layout.bytes) return {};
  std::vector<Vector3> points(header.points);
  for (int axis = 0; axis < 3; ++axis) {
    // A compressed file has all of the points' first field, then all of their second, and so on.
    const PcdPlace& place = layout.axes[axis];
    const size_t first = is_compressed ? place.byte * header.points : place.byte;
    const size_t stride = is_compressed ? place.field_bytes : layout.bytes;
    for (size_t i = 0; i < points.size(); ++i)
      points[i][axis] = place.type.read(&body[first + i * stride], false);
  }
  return points;
}

}  // namespace

Cloud read_pcd(const FilePath& path) {
  const PcdHeader header = checked_pcd_header(path);
  Cloud cloud;
  if (header.points == 0) return cloud;
  const PcdLayout layout = layout_of(header, path);
  std::string body = InputFile(path).read(header.length, UINT64_MAX);
  cloud.points = header.encoding == PcdHeader::Encoding::text
                     ? points_in_text(body, header, layout)
                     : points_in_bytes(std::move(body), header, layout);
  if (cloud.points.size() < header.points)
    throw InputError(path,
                     fmt::format("truncated or damaged: cannot read its {} points", header.points));
  if (const std::optional<Pose> viewpoint = viewpoint_of(header))
    cloud.cloud_from_sensor = *viewpoint;
  return cloud;
}

}  // namespace cenote
