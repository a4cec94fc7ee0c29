#include "cenote/drivers/bags/imu_feed.hpp"

namespace cenote {

std::vector<ImuSample> ImuFeed::between(Nanoseconds from, Nanoseconds to, Nanoseconds log_time) {
  window_.reach(to, log_time, [&](size_t index) {
    const auto [header, turn_rate, acceleration] = decoded(window_.reader(), index, decode_imu);
    const Nanoseconds stamp = header.stamp - clock_;
    return std::array{std::pair(stamp, ImuSample{seconds_of(stamp), turn_rate, acceleration})};
  });
  std::vector<ImuSample> readings;
  Nanoseconds last = from;
  for (const auto& [stamp, logged, reading] : window_.samples()) {
    if (last >= to) break;
    if (stamp <= last) continue;
    readings.push_back(reading);
    last = stamp;
  }
  return readings;
}

}  // namespace cenote
