#include "cenote/drivers/bags/imu_feed.hpp"

#include "cenote/drivers/files/diagnostics.hpp"

namespace cenote {

bool ImuFeed::reaches(Nanoseconds to, Nanoseconds log_time) {
  window_.reach(to, log_time, [&](size_t index) {
    const auto [header, turn_rate, acceleration] = decoded(window_.reader(), index, decode_imu);
    const Nanoseconds stamp = header.stamp - clock_;
    if (index == decoded_ + 1 && stamp <= last_stamp_)
      warn_once(
          window_.topic().name +
          ": some of the IMU's stamps repeat or go backwards. Its readings are taken in order "
          "of stamp, one for each, which costs accuracy");
    decoded_ = index;
    last_stamp_ = stamp;
    return std::array{std::pair(stamp, ImuSample{seconds_of(stamp), turn_rate, acceleration})};
  });
  return !window_.samples().empty() && window_.samples().back().stamp >= to;
}

std::vector<ImuSample> ImuFeed::between(Nanoseconds from, Nanoseconds to, Nanoseconds log_time) {
  reaches(to, log_time);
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
