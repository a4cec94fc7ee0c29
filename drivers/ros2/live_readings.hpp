#pragma once

#include "cenote/drivers/bags/reading_feed.hpp"

namespace cenote {

/// The readings that have come over the network, until their frame does.
class LiveReadings {
 public:
  /// Throws `InputError` if a table of places is faulty.
  explicit LiveReadings(const LogOptions& options);

  /// Gives the frame those up to its time. Returns a cause for each that could not be used.
  std::vector<std::string> complete(Frame& frame, MessageStore& store, FrameMaker& maker);
  const GpsConfig& gps() const { return feed_.gps(); }

 private:
  ReadingFeed feed_;
  ReadingTable waiting_;
  std::vector<PositionFix> fixes_;
};

}  // namespace cenote
