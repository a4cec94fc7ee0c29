#include "cenote/drivers/ros2/live_readings.hpp"

#include <utility>

#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/table_folder.hpp"

namespace cenote {

LiveReadings::LiveReadings(const LogOptions& options) : feed_(options) {
  add_places({}, options, waiting_);
}

std::vector<std::string> LiveReadings::complete(Frame& frame, MessageStore& store,
                                                FrameMaker& maker) {
  constexpr double kClockError = 10;  // s
  feed_.read(store, maker, waiting_, fixes_);
  for (const std::string& each : feed_.notes()) note(each);

  waiting_.reject_outside(frame.time - kClockError, frame.time + kClockError);
  Readings& due = frame.readings = waiting_.between(frame.time - 2 * kClockError, frame.time);
  waiting_.rows.erase(waiting_.rows.begin(),
                      waiting_.rows.begin() + std::ssize(due.ranges) + std::ssize(due.sightings));
  due.images = feed_.track_images(maker, frame.time, waiting_);
  std::erase_if(fixes_, [&](const PositionFix& fix) {
    const double early = frame.time - fix.time.value();
    if (early >= 0 && early < kClockError) frame.fix = fix;
    return early >= 0 || early < -kClockError;
  });
  return std::exchange(waiting_.complaints, {});
}

}  // namespace cenote
