#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace cenote {

template <typename Number>
Number number_at(const char* bytes, bool is_big_endian) {
  std::array<char, sizeof(Number)> own;
  is_big_endian ? std::reverse_copy(bytes, bytes + own.size(), own.begin())
                : std::copy_n(bytes, own.size(), own.begin());
  return std::bit_cast<Number>(own);
}

/// How a binary file stores one number.
struct NumberType {
  size_t size = 0;
  bool is_whole = false;
  double (*read)(const char* bytes, bool is_big_endian) = nullptr;

  template <typename Number>
  static constexpr NumberType of() {
    return {sizeof(Number), std::is_integral_v<Number>, [](const char* bytes, bool is_big_endian) {
              return static_cast<double>(number_at<Number>(bytes, is_big_endian));
            }};
  }
};

/// In the order that ROS and PCL number them in, from 1, and that PLY lists them in.
inline constexpr std::array kNumberTypes{NumberType::of<int8_t>(),  NumberType::of<uint8_t>(),
                                         NumberType::of<int16_t>(), NumberType::of<uint16_t>(),
                                         NumberType::of<int32_t>(), NumberType::of<uint32_t>(),
                                         NumberType::of<float>(),   NumberType::of<double>(),
                                         NumberType::of<int64_t>(), NumberType::of<uint64_t>()};

}  // namespace cenote
