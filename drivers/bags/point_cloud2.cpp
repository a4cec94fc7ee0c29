// sensor_msgs/PointCloud2, in any layout.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/ros_messages.hpp"
#include "cenote/drivers/files/cloud_header.hpp"
#include "cenote/drivers/files/raw_frame.hpp"

namespace cenote {
namespace {

struct PointField {
  size_t offset = 0;
  NumberType type;
};

std::map<std::string, PointField> read_fields(MessageReader& reader) {
  std::map<std::string, PointField> fields;
  for (size_t left = reader.length(1); left > 0; --left) {
    const std::string name = lower_case(reader.text());
    const auto offset = reader.get<uint32_t>();
    const size_t datatype = reader.get<uint8_t>();
    reader.get<uint32_t>();
    if (datatype >= 1 && datatype <= kNumberTypes.size())
      fields[name] = {offset, kNumberTypes[datatype - 1]};
  }
  return fields;
}

}  // namespace

// Drivers agree on neither the unit nor the origin, but no sweep lasts much over a second.
std::vector<float> delays_from(const std::vector<double>& times, bool is_in_nanoseconds,
                               Nanoseconds stamp) {
  constexpr double kLongestSweep = 1.5;  // s
  if (times.empty()) return {};
  const auto [first, last] = std::ranges::minmax(times);
  double unit = is_in_nanoseconds ? 1e-9 : 1;
  while ((last - first) * unit > kLongestSweep && unit > 2e-9) unit /= 1000;
  if (!(last > first && (last - first) * unit <= kLongestSweep)) return {};
  const double stamp_in_units = static_cast<double>(stamp) * 1e-9 / unit;
  double origin = first;  // They are on some other clock.
  if (std::abs(first - stamp_in_units) * unit <= kLongestSweep) origin = stamp_in_units;
  // Soon after a clock starts, times fit either reading, but relative ones pass close by zero.
  const bool is_relative = std::abs(first) * unit <= kLongestSweep &&
                           (origin == first || std::abs(first) < std::abs(first - origin));
  if (is_relative) origin = 0;
  std::vector<float> delays;
  for (const double time : times) delays.push_back(static_cast<float>((time - origin) * unit));
  return delays;
}

TimedScan decode_cloud(const Message& message) {
  MessageReader reader(message);
  TimedScan result{reader.header(), {}};
  const size_t height = reader.get<uint32_t>();
  const size_t width = reader.get<uint32_t>();
  require_few_enough_points(static_cast<double>(width * height), "its cloud");
  const std::map<std::string, PointField> fields = read_fields(reader);
  const bool is_big_endian = reader.get<uint8_t>() != 0;
  const size_t point_bytes = reader.get<uint32_t>();
  size_t row_bytes = reader.get<uint32_t>();
  const std::string_view data = reader.bytes();
  if (width * height == 0) return result;
  // Many publishers leave the row's length unset, or as it was before they filtered the cloud.
  if (row_bytes < width * point_bytes || row_bytes * height > data.size())
    row_bytes = width * point_bytes;
  if (row_bytes * height > data.size()) throw InputError("its data is too short for its points");

  const auto field = [&](const std::string& name) {
    const auto found = fields.find(name);
    if (found == fields.end()) throw InputError("the points have no " + name + " field");
    if (found->second.offset + found->second.type.size > point_bytes)
      throw InputError("the " + name + " field lies outside its point");
    return found->second;
  };
  const std::array axes{field("x"), field("y"), field("z")};
  std::optional<PointField> time;
  bool is_in_nanoseconds = false;
  for (const std::string name :
       {"t", "time", "timestamp", "offset_time", "time_stamp", "time_offset"}) {
    if (time || !fields.contains(name)) continue;
    time = field(name);
    is_in_nanoseconds =
        time->type.is_whole && time->type.size >= 4 && (name == "t" || name == "offset_time");
  }

  if (fields.contains("beam_width")) {
    const PointField width_field = field("beam_width");
    const double beam_width = width_field.type.read(&data[width_field.offset], is_big_endian);
    if (beam_width > 0 && beam_width < kPi) result.scan.beam_width = beam_width;
  }
  std::vector<double> times;
  for (size_t row = 0; row < height; ++row) {
    for (size_t column = 0; column < width; ++column) {
      const char* bytes = &data[row * row_bytes + column * point_bytes];
      const auto value = [&](const PointField& each) {
        return each.type.read(bytes + each.offset, is_big_endian);
      };
      const Vector3 point(value(axes[0]), value(axes[1]), value(axes[2]));
      if (!point.allFinite() || point.isZero(0)) continue;
      if (!is_on_earth(point)) throw InputError("a point is beyond the limit of 10,000 km");
      if (result.scan.hits.empty()) result.origin = local_origin_for(point);
      result.scan.hits.emplace_back((point - result.origin).cast<float>());
      if (time) times.push_back(value(*time));
    }
  }
  if (std::ranges::all_of(times, [](double each) { return std::isfinite(each); }))
    result.delays = delays_from(times, is_in_nanoseconds, result.header.stamp);
  return result;
}

}  // namespace cenote
