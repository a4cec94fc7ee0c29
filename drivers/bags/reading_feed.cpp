#include "cenote/drivers/bags/reading_feed.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/readings.hpp"
#include "cenote/drivers/bags/reading_messages.hpp"
#include "cenote/drivers/bags/topic_names.hpp"

namespace cenote {

template <typename Take>
void ReadingFeed::read_new(TopicReader reader, const char* what, ReadingTable& table, Take&& take) {
  const auto [entry, is_new] = passed_.try_emplace(reader.topic().name);
  if (is_new) notes_.push_back(fmt::format("{} from {}", what, entry->first));
  for (size_t& next = entry->second = std::max(entry->second, reader.start_for(INT64_MIN));
       next < reader.size(); ++next) {
    try {
      take(reader, next);
    } catch (const InputError& error) {
      table.complaints.emplace_back(error.what());
    }
  }
}

void ReadingFeed::add_reading(ReadingKind kind, TopicReader& reader, size_t index,
                              FrameMaker& maker, ReadingTable& table) const {
  const std::string place = reader.place_of(index);
  if (reader.topic().type.ends_with("/String"))
    return table.add(
        kind,
        decoded(reader, index, [](const Message& each) { return MessageReader(each).text(); }),
        place);
  if (kind == ReadingKind::range) {
    if (const std::optional<RadioRange> range = decoded(reader, index, decode_radio_range))
      table.add({*range->time, {}, place, *range});
    return;
  }
  for (const Transform& each : decoded(reader, index, decode_transforms)) {
    const Pose body_from_detector = maker.body_from(each.header.frame, each.header.stamp);
    const Sighting sighting{.id = each.child,
                            .position = body_from_detector * each.parent_from_child.translation(),
                            .time = seconds_of(each.header.stamp)};
    if (const std::string fault = fault_of(sighting); !fault.empty())
      throw InputError(place, fault);
    table.add({*sighting.time, {}, place, sighting});
  }
}

// The first that there is, for good, since two receivers would have two antennas.
std::optional<size_t> ReadingFeed::fix_topic(const MessageStore& store) {
  for (const size_t topic : topics_of_kind(store, MessageKind::fix)) {
    const Topic& each = store.topics()[topic];
    if (options_.fixes.empty() ? is_named_as_truth(each.name) : !is_named(each, options_.fixes))
      continue;
    options_.fixes = each.name;
    return topic;
  }
  return std::nullopt;
}

void ReadingFeed::read(MessageStore& store, FrameMaker& maker, ReadingTable& table,
                       std::vector<PositionFix>& fixes) {
  for (const ReadingKind kind : {ReadingKind::range, ReadingKind::sighting}) {
    if (const std::optional<size_t> topic = topic_of_readings(store, kind, options_))
      read_new({store, *topic}, kind == ReadingKind::range ? "ranges" : "sightings", table,
               [&](TopicReader& reader, size_t index) {
                 add_reading(kind, reader, index, maker, table);
               });
  }
  const std::optional<size_t> topic = fix_topic(store);
  if (!topic) return;
  read_new({store, *topic}, "fixes", table, [&](TopicReader& reader, size_t index) {
    auto found =
        decoded(reader, index, [&](const Message& each) { return decode_fix(each, options_.gps); });
    if (!found) return;
    auto& [frame, fix] = *found;
    if (options_.gps.antenna.empty())
      fix.antenna = maker.body_from(frame, std::llround(*fix.time * 1e9)).translation();
    fixes.insert(std::ranges::upper_bound(fixes, fix.time, {}, &PositionFix::time), fix);
  });
}

std::vector<FeatureImage> ReadingFeed::track_images(FrameMaker& maker, double until,
                                                    ReadingTable& table) {
  std::optional<Sensor>& camera = maker.rig().camera;
  if (!camera) return {};
  std::vector<FeatureImage> images;
  TopicReader& reader = camera->reader;
  size_t& next = passed_[camera->topic()];
  for (next = std::max(next, reader.start_for(INT64_MIN)); next < reader.size(); ++next) {
    try {
      if (seconds_of(stamp_of(reader, next).value()) > until + 1e-5) break;
      auto [header, image] = decoded(reader, next, decode_brightness);
      const Camera lens =
          camera->camera->info.camera_for(image.width, camera->camera->is_rectified);
      images.push_back(tracker_.track(std::move(image), seconds_of(header.stamp), lens,
                                      maker.body_from(camera->frame, header.stamp)));
    } catch (const InputError& error) {
      table.complaints.emplace_back(error.what());
    }
  }
  return images;
}

}  // namespace cenote
