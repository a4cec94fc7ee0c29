#include "cenote/drivers/ros2/live_readings.hpp"

#include <utility>

#include "cenote/core/error.hpp"
#include "cenote/drivers/ros2/ros_encoding.hpp"

namespace cenote {

LiveReadings::LiveReadings(RosNode& node, const LogOptions& options) {
  constexpr Qos kHearsAnyPublisher{.depth = 100, .is_reliable = false};
  for (const ReadingKind kind : {ReadingKind::range, ReadingKind::sighting}) {
    const std::string topic = options.topic_of(kind);
    if (options.source_of(kind) != "none")
      sources_.push_back(
          {kind, topic, node.subscribe({topic, "std_msgs/String", kHearsAnyPublisher})});
  }
}

std::vector<std::string> LiveReadings::poll() {
  constexpr ptrdiff_t kMostWaiting = 10'000;
  for (const Source& source : sources_) {
    for (const Message& message : source.reader.take()) {
      try {
        waiting_.add(source.kind, decode_string(message), source.topic);
      } catch (const InputError& error) {
        waiting_.complaints.emplace_back(error.what());
      }
    }
  }
  std::vector<ReadingTable::Row>& rows = waiting_.rows;
  if (std::ssize(rows) > kMostWaiting) rows.erase(rows.begin(), rows.end() - kMostWaiting);
  return std::exchange(waiting_.complaints, {});
}

Readings LiveReadings::up_to(double time) {
  constexpr double kClockError = 10;  // s
  waiting_.reject_outside(time - kClockError, time + kClockError);
  Readings due = waiting_.between(time - 2 * kClockError, time);
  waiting_.rows.erase(waiting_.rows.begin(),
                      waiting_.rows.begin() + std::ssize(due.ranges) + std::ssize(due.sightings));
  return due;
}

}  // namespace cenote
