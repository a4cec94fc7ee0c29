#pragma once

#include "cenote/drivers/bags/cdr_writer.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {

constexpr Nanoseconds kSecond = 1'000'000'000;

struct Recorded {
  std::string topic;
  std::string type;
  Nanoseconds time;
  std::string data;
};

std::string packed(std::string_view bytes, Codec codec);

/// In chunks of three messages.
std::string ros1_bag_of(const std::vector<Recorded>& messages, Codec codec, bool is_indexed = true);
/// Each returns the path of what it wrote.
std::string write_mcap(const std::string& path, const std::vector<Recorded>& messages);
std::string write_sqlite(const std::string& path, const std::vector<Recorded>& messages);

/// Beams a quarter turn apart, from straight ahead.
std::string laser_message(const Header& header, const std::vector<float>& ranges,
                          Encoding encoding = Encoding::cdr, float time_step = 0);

struct CloudField {
  std::string name;
  uint8_t datatype;  ///< 6 for uint32, 7 for float and 8 for double
  std::vector<double> values;
};
/// With three bytes of padding before each field.
std::string cloud_message(const Header& header, const std::vector<CloudField>& fields);
std::string depth_message(const Header& header, uint32_t width,
                          const std::vector<uint16_t>& millimetres);
std::string camera_message(const Header& header, uint32_t width, const Camera& camera);
/// `body` follows a header that gives the inverse depths' scale and offset.
std::string compressed_depth_message(const Header& header, const std::string& format,
                                     const std::string& body, float scale = 0, float offset = 0);
/// The points are 10 ms apart.
std::string livox_message(const Header& header, const Points& points);
/// Beams a quarter turn apart, from straight ahead.
std::string multi_echo_message(const Header& header, const std::vector<std::vector<float>>& beams);
std::string range_message(const Header& header, float range);
std::string imu_message(const Header& header, const Vector3& turn_rate);

std::string depth_png_of(uint32_t width, const std::vector<uint16_t>& units);

}  // namespace cenote
