// The CustomMsg of each of Livox's drivers.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/ros_messages.hpp"
#include "cenote/drivers/files/cloud_header.hpp"

namespace cenote {

TimedScan decode_livox(const Message& message) {
  constexpr size_t kPointBytes = 19;
  MessageReader reader(message);
  TimedScan result{reader.header(), {}};
  reader.get<uint64_t>();  // The stamp again, on the lidar's own clock.
  reader.get<uint32_t>();  // The count of points, and then the lidar's id and three spare bytes.
  reader.get<uint32_t>();
  const size_t count = reader.length(kPointBytes);
  require_few_enough_points(static_cast<double>(count), "its cloud");
  std::vector<double> times;
  for (size_t i = 0; i < count; ++i) {
    const auto time = reader.get<uint32_t>();
    Point point;
    for (float& part : point) part = reader.get<float>();
    for (int unused = 0; unused < 3; ++unused) reader.get<uint8_t>();
    if (!point.allFinite() || point.isZero(0)) continue;
    if (!is_on_earth(point.cast<double>()))
      throw InputError("a point is beyond the limit of 10,000 km");
    result.scan.hits.push_back(point);
    times.push_back(time);
  }
  result.delays = delays_from(times, true, result.header.stamp);
  return result;
}

}  // namespace cenote
