#pragma once

#include "cenote/drivers/bags/frame_maker.hpp"
#include "cenote/drivers/vision/feature_tracker.hpp"

namespace cenote {

/// Ranges, sightings, fixes and images from the topics of a bag or of the network. Each message is
/// read once. One that cannot be used becomes a complaint in the table.
class ReadingFeed {
 public:
  explicit ReadingFeed(const LogOptions& options) : options_(options) {}

  /// Takes the messages that are new, but for images.
  void read(MessageStore& store, FrameMaker& maker, ReadingTable& table,
            std::vector<PositionFix>& fixes);
  /// Tracks the images up to a time (s), if the rig has a camera.
  std::vector<FeatureImage> track_images(FrameMaker& maker, double until, ReadingTable& table);

  /// With the origin, once there has been a fix.
  const GpsConfig& gps() const { return options_.gps; }
  /// One for each topic that has been read.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  template <typename Take>
  void read_new(TopicReader reader, const char* what, ReadingTable& table, Take&& take);
  void add_reading(ReadingKind kind, TopicReader& reader, size_t index, FrameMaker& maker,
                   ReadingTable& table) const;
  std::optional<size_t> fix_topic(const MessageStore& store);

  LogOptions options_;
  std::map<std::string, size_t> passed_;  // messages of each topic
  std::vector<std::string> notes_;
  FeatureTracker tracker_;
};

}  // namespace cenote
