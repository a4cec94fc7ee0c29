#include "cenote/drivers/bags/depth_messages.hpp"

#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/cloud_header.hpp"
#include "cenote/drivers/files/depth_png.hpp"

namespace cenote {
namespace {

template <size_t Count>
std::array<double, Count> next_doubles(MessageReader& reader) {
  std::array<double, Count> numbers{};
  for (double& number : numbers) number = reader.get<double>();
  return numbers;
}

// Wilson's run-length and variable-length coding: counts of zeros and of other pixels in turn, and
// then those pixels' differences, all in groups of three bits.
GreyImage decode_rvl(ByteReader bytes) {
  GreyImage image{bytes.get<uint32_t>(), {}};
  const size_t pixels = image.width * bytes.get<uint32_t>();
  require_few_enough_points(static_cast<double>(pixels), "its image");
  uint32_t word = 0;
  int nibbles_left = 0;
  const auto next_number = [&] {
    uint32_t number = 0;
    for (int shift = 0; shift < 30; shift += 3) {
      if (nibbles_left == 0) std::tie(word, nibbles_left) = std::pair(bytes.get<uint32_t>(), 8);
      if (bytes.is_short()) break;
      const uint32_t nibble = word >> (4 * --nibbles_left);
      number |= (nibble & 7) << shift;
      if ((nibble & 8) == 0) return number;
    }
    throw InputError("its RVL image is truncated or damaged");
  };
  for (uint16_t value = 0; image.values.size() < pixels;) {
    image.values.resize(std::min(image.values.size() + next_number(), pixels));
    for (size_t left = next_number(); left > 0 && image.values.size() < pixels; --left) {
      const uint32_t zigzag = next_number();
      image.values.push_back(value += static_cast<uint16_t>((zigzag >> 1) ^ -(zigzag & 1)));
    }
  }
  return image;
}

}  // namespace

Camera CameraInfo::camera_for(size_t image_width, bool is_rectified) const {
  Camera camera = is_rectified ? rectified : raw;
  const auto covered = static_cast<double>(region_width > 0 ? region_width : width);
  const double own = static_cast<double>(image_width);
  const bool is_as_binned = covered == 0 || std::abs(covered / binning.x() - own) < 1;
  const Eigen::Array2d shrink = is_as_binned ? binning : binning * covered / binning.x() / own;
  camera.fx /= shrink.x();
  camera.fy /= shrink.y();
  camera.cx = (camera.cx - corner.x() + 0.5) / shrink.x() - 0.5;
  camera.cy = (camera.cy - corner.y() + 0.5) / shrink.y() - 0.5;
  return camera;
}

CameraInfo decode_camera(const Message& message) {
  MessageReader reader(message);
  CameraInfo info{reader.header(), 0, {}, {}};
  reader.get<uint32_t>();
  info.width = reader.get<uint32_t>();
  const std::string model = lower_case(reader.text());
  std::vector<double> distortion(reader.length(sizeof(double)));
  for (double& each : distortion) each = reader.get<double>();
  const auto k = next_doubles<9>(reader);
  reader.skip_doubles(9);
  const auto p = next_doubles<12>(reader);
  const bool has_k = k[0] > 0 && k[4] > 0;
  const bool has_p = p[0] > 0 && p[5] > 0;
  if (!has_k && !has_p) throw InputError("the camera is not calibrated");

  info.rectified = has_p ? Camera{p[0], p[5], p[2], p[6]} : Camera{k[0], k[4], k[2], k[5]};
  info.raw = has_k ? Camera{k[0], k[4], k[2], k[5]} : info.rectified;
  info.raw.is_fisheye =
      model == "equidistant" || model == "fisheye" || model.starts_with("kannala");
  if (std::ranges::any_of(distortion, [](double each) { return each != 0; }))
    info.raw.distortion = std::move(distortion);
  for (double& factor : info.binning) factor = std::max(reader.get<uint32_t>(), 1U);
  for (double& offset : info.corner) offset = reader.get<uint32_t>();
  reader.get<uint32_t>();
  info.region_width = reader.get<uint32_t>();
  return info;
}

std::string encoding_of(const Message& message, bool is_compressed) {
  MessageReader reader(message);
  reader.header();
  for (int size = 0; size < 2 && !is_compressed; ++size) reader.get<uint32_t>();
  const std::string format = reader.text();
  return format.substr(0, format.find(';'));
}

bool may_hold_depths(const std::string& encoding) {
  return encoding == "32FC1" || encoding == "16UC1" || encoding == "mono16";
}

DepthMessage decode_depth(const Message& message, double units) {
  MessageReader reader(message);
  const Header header = reader.header();
  const size_t height = reader.get<uint32_t>();
  const size_t width = reader.get<uint32_t>();
  require_few_enough_points(static_cast<double>(width * height), "its image");
  const std::string encoding = reader.text();
  if (!may_hold_depths(encoding))
    throw InputError("an image encoded as " + in_quotes(encoding) + " holds no depths");
  const size_t depth_bytes = encoding == "32FC1" ? 4 : 2;
  const bool is_big_endian = reader.get<uint8_t>() != 0;
  const size_t row_bytes = reader.get<uint32_t>();
  const std::string_view data = reader.bytes();
  if (row_bytes < width * depth_bytes || height * row_bytes > data.size())
    throw InputError("its data is too short for its size");

  DepthImage image{width, std::vector<float>(width * height)};
  for (size_t i = 0; i < image.depths.size(); ++i) {
    const char* pixel = &data[i / width * row_bytes + i % width * depth_bytes];
    image.depths[i] = depth_bytes == 4 ? number_at<float>(pixel, is_big_endian)
                                       : depth_of(number_at<uint16_t>(pixel, is_big_endian), units);
  }
  return {header, std::move(image)};
}

// Floats are stored as a / depth + b, with a and b in a header before the image.
DepthMessage decode_compressed_depth(const Message& message, double units) {
  MessageReader reader(message);
  const Header header = reader.header();
  const std::string format = reader.text();
  ByteReader bytes(reader.bytes());
  std::array<float, 3> head{};
  if (!bytes.rest().starts_with("\x89PNG")) head = bytes.get<std::array<float, 3>>();
  const auto [width, values] =
      format.ends_with("rvl") ? decode_rvl(bytes) : decode_grey_png(bytes.rest());
  const bool is_inverse = format.starts_with("32FC1");
  DepthImage image{width, std::vector<float>(values.size())};
  for (size_t i = 0; i < values.size(); ++i) {
    if (values[i] == 0) continue;
    image.depths[i] = is_inverse ? head[1] / (static_cast<float>(values[i]) - head[2])
                                 : depth_of(values[i], units);
  }
  return {header, std::move(image)};
}

}  // namespace cenote
