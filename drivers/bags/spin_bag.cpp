#include "cenote/drivers/bags/spin_bag.hpp"

#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/rig.hpp"

namespace cenote {

std::vector<SpinBeam> read_spin_bag(const FilePath& path, LogOptions options) {
  constexpr size_t kMostBeams = 600'000;
  Bag bag(path);
  const bool chooses = options.topics.empty();
  for (const Topic& topic : bag.topics()) {
    if (chooses && kind_of(topic) == MessageKind::laser) options.topics.push_back(topic.name);
  }
  if (options.topics.empty())
    throw InputError(path, "has no LaserScan, so no spinning laser to calibrate");
  if (options.topics.size() > 1)
    throw InputError(path, "has several lasers; choose one with --topic");
  options.odometry_topic = options.imu_topic = "none";
  Rig rig(bag, options);
  Sensor& laser = rig.sensors.front();
  if (laser.kind != MessageKind::laser)
    throw InputError(path, options.topics.front() + " is not a LaserScan");
  // Without a base_link, whatever carries the laser's joints stands still.
  const std::string hub =
      rig.body != laser.frame ? rig.body : rig.frames.lineage(laser.frame).back();
  std::vector<SpinBeam> beams;
  for (size_t index = 0; index < laser.reader.size() && beams.size() < kMostBeams; ++index) {
    const Nanoseconds log_time = laser.reader.at(index).log_time;
    const TimedScan timed = laser.scan(index);
    for (size_t i = 0; i < timed.scan.hits.size(); ++i) {
      const Nanoseconds delay = timed.delays.empty() ? 0 : std::llround(timed.delays[i] * 1e9);
      beams.push_back({rig.frames.between(hub, laser.frame, timed.header.stamp + delay, log_time),
                       timed.scan.hits[i].cast<double>()});
    }
  }
  return beams;
}

}  // namespace cenote
