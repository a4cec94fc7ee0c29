#include "cenote/drivers/bags/reading_messages.hpp"

#include "cenote/core/internal/readings.hpp"
#include "cenote/drivers/files/cloud_header.hpp"

namespace cenote {
namespace {

template <typename Reading>
Reading without_fault(Reading reading) {
  if (const std::string fault = fault_of(reading); !fault.empty()) throw InputError(fault);
  return reading;
}

size_t channels_of(const std::string& encoding) {
  if (encoding == "mono8" || encoding == "8UC1") return 1;
  if (encoding == "rgb8" || encoding == "bgr8" || encoding == "8UC3") return 3;
  return encoding == "rgba8" || encoding == "bgra8" ? 4 : 0;
}

}  // namespace

std::optional<std::pair<std::string, PositionFix>> decode_fix(const Message& message,
                                                              GpsConfig& gps) {
  MessageReader reader(message);
  const Header header = reader.header();
  const bool has_fix = reader.get<int8_t>() >= 0;
  reader.get<uint16_t>();  // Which satellites.
  const Vector3 numbers = reader.vector();
  const Vector3 variances{reader.vector().x(), reader.vector().y(), reader.vector().z()};
  if (!has_fix || !(numbers.head<2>().norm() > 0)) return std::nullopt;
  const bool has_altitude = std::isfinite(numbers.z());
  PositionFix fix =
      gps.fix_at(without_fault(Geodetic{numbers.x(), numbers.y(), has_altitude ? numbers.z() : 0}),
                 has_altitude);
  constexpr double kLeastSigma = 0.02;  // m
  if (reader.get<uint8_t>() != 0 && variances.minCoeff() > 0) {
    fix.sigma = std::max(std::sqrt(variances.head<2>().mean()), kLeastSigma);
    fix.height_sigma = std::max(std::sqrt(variances.z()), kLeastSigma);
  }
  fix.time = seconds_of(header.stamp);
  return std::pair(header.frame, without_fault(fix));
}

std::optional<RadioRange> decode_radio_range(const Message& message) {
  MessageReader reader(message);
  const Header header = reader.header();
  reader.get<uint8_t>();
  reader.get<float>();
  const auto least = reader.get<float>();
  const auto most = reader.get<float>();
  const auto range = reader.get<float>();
  if (!std::isfinite(range) || range < least || (most > 0 && range > most)) return std::nullopt;
  return without_fault(
      RadioRange{.other = header.frame, .distance = range, .time = seconds_of(header.stamp)});
}

bool is_from_radio(const Message& message) { return decode_range(message).scan.beam_width == 0; }

bool holds_brightness(const std::string& encoding) { return channels_of(encoding) > 0; }

BrightnessMessage decode_brightness(const Message& message) {
  MessageReader reader(message);
  const Header header = reader.header();
  const size_t height = reader.get<uint32_t>();
  const size_t width = reader.get<uint32_t>();
  require_few_enough_points(
      static_cast<double>(width) * static_cast<double>(std::max<size_t>(height, 1)), "its image");
  const std::string encoding = reader.text();
  const size_t channels = channels_of(encoding);
  if (channels == 0)
    throw InputError("an image encoded as " + in_quotes(encoding) + " is not 8-bit grey or colour");
  reader.get<uint8_t>();
  const size_t row_bytes = reader.get<uint32_t>();
  const std::string_view data = reader.bytes();
  if (row_bytes < width * channels || height * row_bytes > data.size())
    throw InputError("its data is too short for its size");

  BrightnessImage image{static_cast<int>(width), std::vector<uint8_t>(width * height)};
  const size_t green = channels == 1 ? 0 : 1;  // It carries most of the brightness.
  for (size_t i = 0; i < image.values.size(); ++i)
    image.values[i] = data[i / width * row_bytes + i % width * channels + green];
  return {header, std::move(image)};
}

}  // namespace cenote
