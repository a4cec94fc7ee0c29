#pragma once

#include "cenote/drivers/bags/sensors.hpp"

namespace cenote {

/// How far a topic's stamps are ahead of a sensor's, going by when their messages were logged. Zero
/// if the logged times do not tell. A topic that is logged late seems to be behind.
Nanoseconds logged_clock_difference(TopicReader reader, Sensor& sensor);

/// The difference if no delay in logging could explain it, and otherwise zero.
Nanoseconds if_beyond_doubt(Nanoseconds difference);

}  // namespace cenote
