#include "cenote/drivers/bags/message_reader.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote {

MessageReader::MessageReader(const Message& message)
    : data_(message.data), log_time_(message.log_time), is_cdr_(message.encoding == Encoding::cdr) {
  constexpr char kPlainCdr = 0;
  constexpr char kPlainCdr2 = 6;
  if (message.encoding == Encoding::other)
    throw InputError("its encoding is neither ROS 1's nor CDR");
  if (!is_cdr_) return;
  const std::string_view kind = take(4);
  if (kind[0] != 0 || ((kind[1] & ~1) != kPlainCdr && (kind[1] & ~1) != kPlainCdr2))
    throw InputError("it is not plain CDR");
  is_big_endian_ = (kind[1] & 1) == 0;
  widest_alignment_ = (kind[1] & ~1) == kPlainCdr ? 8 : 4;
  data_.remove_prefix(std::exchange(used_, 0));
}

void MessageReader::align(size_t size) { take(-used_ % std::min(size, widest_alignment_)); }

std::string_view MessageReader::take(size_t count) {
  if (count > data_.size() - used_) throw InputError("the message ends early");
  return data_.substr(std::exchange(used_, used_ + count), count);
}

std::string MessageReader::text() {
  const std::string_view all = bytes();
  return std::string(all.substr(0, all.find('\0')));
}

size_t MessageReader::length(size_t item_bytes) {
  const size_t count = get<uint32_t>();
  if (count * item_bytes > data_.size() - used_) throw InputError("the message ends early");
  return count;
}

void MessageReader::skip_doubles(size_t count) {
  if (count > 0) align(sizeof(double));
  take(count * sizeof(double));
}

Header MessageReader::header() {
  if (!is_cdr_) get<uint32_t>();  // A sequence number.
  const Nanoseconds seconds = get<uint32_t>();
  const Nanoseconds stamp = seconds * 1'000'000'000 + get<uint32_t>();
  const std::string frame = text();
  return {stamp == 0 ? log_time_ : stamp, frame.substr(frame.starts_with('/') ? 1 : 0)};
}

Vector3 MessageReader::vector() {
  Vector3 result;
  for (double& part : result) part = get<double>();
  return result;
}

std::optional<Pose> MessageReader::pose() {
  const Vector3 position = vector();
  Eigen::Quaterniond rotation;
  for (double& part : rotation.coeffs()) part = get<double>();
  if (!position.allFinite() || !std::isfinite(rotation.squaredNorm())) return std::nullopt;
  if (!is_on_earth(position)) throw InputError(kOffTheEarth);
  // Nodes that know no orientation leave it all zeros, and those that are lost the position too.
  if (rotation.norm() < 1e-6 && position.isZero(0)) return std::nullopt;
  if (rotation.norm() < 1e-6) rotation.setIdentity();
  return Eigen::Translation3d(position) * rotation.normalized();
}

}  // namespace cenote
