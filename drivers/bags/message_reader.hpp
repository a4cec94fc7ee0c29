#pragma once

#include "cenote/core/pose.hpp"
#include "cenote/drivers/bags/bag.hpp"
#include "cenote/drivers/files/number_type.hpp"

namespace cenote {

/// In two parts, since a double cannot hold today's count of nanoseconds.
inline double seconds_of(Nanoseconds stamp) {
  const Nanoseconds whole = stamp / 1'000'000'000;
  return static_cast<double>(whole) + static_cast<double>(stamp % 1'000'000'000) / 1e9;
}

struct Header {
  Nanoseconds stamp = 0;
  std::string frame;
};

/// Reads a message's fields in order, from ROS 1's encoding or CDR. Throws `InputError` at its end.
class MessageReader {
 public:
  explicit MessageReader(const Message& message);

  template <typename Number>
  Number get() {
    align(sizeof(Number));
    return number_at<Number>(take(sizeof(Number)).data(), is_big_endian_);
  }
  std::string_view bytes() { return take(get<uint32_t>()); }
  std::string text();
  /// The length of an array whose items each take at least `item_bytes`.
  size_t length(size_t item_bytes);
  void skip_doubles(size_t count);

  /// Reads a header. One with no stamp has the time at which the message was logged.
  Header header();
  Vector3 vector();
  /// Reads a pose; nothing if it is not finite, or is all zeros.
  std::optional<Pose> pose();

 private:
  void align(size_t size);
  std::string_view take(size_t count);

  std::string_view data_;
  size_t used_ = 0;
  Nanoseconds log_time_;
  bool is_cdr_;
  bool is_big_endian_ = false;
  size_t widest_alignment_ = 1;
};

}  // namespace cenote
