#include "cenote/drivers/bags/clocks.hpp"

#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/bags/message_window.hpp"
#include "cenote/drivers/files/config.hpp"

namespace cenote {
namespace {

constexpr Nanoseconds kSameMoment = 1'000'000'000;

// Its stamp less its logged time, for the first message that was logged from `time` on.
std::optional<Nanoseconds> lead_at(TopicReader& reader, Nanoseconds time) {
  for (size_t i = reader.start_for(time); i < reader.size(); ++i) {
    const Nanoseconds logged = reader.at(i).log_time;
    if (logged < time) continue;
    if (logged - time > kSameMoment) break;
    if (const std::optional<Nanoseconds> stamp = stamp_of(reader, i)) return *stamp - logged;
  }
  return std::nullopt;
}

}  // namespace

Nanoseconds logged_clock_difference(TopicReader reader, Sensor& sensor) {
  constexpr size_t kScansTried = 5;
  TopicReader scans = sensor.reader;
  try {
    const size_t first = scans.start_for(reader.at(reader.start_for(0)).log_time);
    std::vector<Nanoseconds> differences;
    std::optional<std::pair<Nanoseconds, Nanoseconds>> before;
    for (size_t i = first;
         i < scans.size() && i < first + 20 * kScansTried && differences.size() < kScansTried;
         ++i) {
      const Nanoseconds logged = scans.at(i).log_time;
      const Nanoseconds stamp = stamp_of(scans, i).value();
      // A converter may have logged all of its messages at once.
      const bool keeps_time = before && 10 * (logged - before->first) > stamp - before->second;
      before = {logged, stamp};
      if (const std::optional<Nanoseconds> lead = lead_at(reader, logged); lead && keeps_time)
        differences.push_back(*lead - (stamp - logged));
    }
    const Nanoseconds difference = percentile(differences, 0.5);
    if (std::abs(difference) < kSameMoment / 4) return 0;
    // A scan is logged once its last point is taken.
    const std::vector<float> delays = sensor.scan(std::min(first, scans.size() - 1)).delays;
    return difference - (delays.empty() ? 0 : std::llround(1e9 * std::ranges::max(delays)));
  } catch (const InputError&) {
    return 0;  // The replay stops at the damage, and says why.
  }
}

Nanoseconds if_beyond_doubt(Nanoseconds difference) {
  return std::abs(seconds_of(difference)) >= kLongestLoggingDelay ? difference : 0;
}

}  // namespace cenote
