#include "cenote/drivers/ros2/live_store.hpp"

#include <fmt/core.h>

#include "cenote/drivers/bags/message_window.hpp"
#include "cenote/drivers/bags/topic_names.hpp"

namespace cenote {
namespace {

MessageKind kind_on(const Channel& channel) {
  return kind_of({channel.topic, channel.type, Encoding::cdr});
}

}  // namespace

LiveStore::LiveStore(RosNode& node, const LogOptions& options)
    : node_(node),
      odometry_topic_(FilePath("/") / options.odometry_topic),
      reading_topics_{options.topic_of(ReadingKind::range), options.topic_of(ReadingKind::sighting),
                      FilePath("/") / options.camera_topic},
      name_(fmt::format("ROS domain {}", ros_domain())) {}

bool LiveStore::is_unwanted(const Channel& channel) const {
  if (reading_topics_.contains(channel.topic)) return false;
  const MessageKind kind = kind_on(channel);
  if (kind == MessageKind::pose)
    return channel.topic != odometry_topic_ && !is_named_as_odometry(channel.topic);
  return kind == MessageKind::other || dropped_scans_.contains(channel.topic) ||
         (kind <= MessageKind::range && !allowed_scans_.empty() &&
          !allowed_scans_.contains(channel.topic));
}

// A best-effort reader would hear every publisher, but it loses large messages.
void LiveStore::consider(Channel offer) {
  if (is_unwanted(offer)) return;
  const bool is_bulky =
      kind_on(offer) == MessageKind::cloud || kind_on(offer) == MessageKind::image;
  offer.qos.depth = is_bulky ? 100 : 2000;
  offer.qos.is_latched = offer.qos.is_latched && offer.topic.ends_with("static");
  const auto known = std::ranges::find_if(sources_, [&](const Source& each) {
    return each.channel.topic == offer.topic && each.channel.type == offer.type;
  });
  if (known == sources_.end()) return sources_.push_back({offer, node_.subscribe(offer)});
  Qos& qos = known->channel.qos;
  if (qos.is_reliable <= offer.qos.is_reliable && qos.is_latched <= offer.qos.is_latched) return;
  qos.is_reliable = qos.is_reliable && offer.qos.is_reliable;
  qos.is_latched = qos.is_latched && offer.qos.is_latched;
  known->reader = node_.subscribe(known->channel);
}

void LiveStore::poll() {
  constexpr Nanoseconds kScansKeptFor = 4'000'000'000;
  for (const Channel& offer : node_.new_offers()) consider(offer);
  for (Source& source : sources_) {
    for (Message& message : source.reader.take()) {
      if (!source.topic || source.channel.topic.ends_with("static")) ++revision_;
      if (!source.topic) {
        source.topic = topics_.size();
        topics_.push_back({source.channel.topic, source.channel.type, Encoding::cdr});
        kept_.emplace_back();
      }
      kept_[*source.topic].push_back(std::move(message));
      ++topics_[*source.topic].count;
    }
    if (source.topic)
      forget_before(*source.topic,
                    node_time() - (kind_on(source.channel) <= MessageKind::range ? kScansKeptFor
                                                                                 : kLoggingSpread));
  }
}

bool LiveStore::awaits_messages() const {
  return std::ranges::any_of(sources_, [&](const Source& each) {
    return !each.topic && !reading_topics_.contains(each.channel.topic) &&
           kind_on(each.channel) != MessageKind::fix;
  });
}

void LiveStore::drop_scans_other_than(const std::vector<std::string>& topics) {
  for (const Topic& topic : topics_) {
    if (kind_of(topic) <= MessageKind::range && std::ranges::count(topics, topic.name) == 0)
      dropped_scans_.insert(topic.name);
  }
  std::erase_if(sources_, [&](const Source& each) { return is_unwanted(each.channel); });
}

void LiveStore::forget_before(Nanoseconds log_time) {
  for (size_t topic = 0; topic < topics_.size(); ++topic) forget_before(topic, log_time);
}

void LiveStore::forget_before(size_t topic, Nanoseconds log_time) {
  constexpr size_t kMostStaticMessages = 1000;
  std::deque<Message>& kept = kept_[topic];
  const size_t fewest = topics_[topic].name.ends_with("static") ? kMostStaticMessages : 1;
  while (kept.size() > fewest && kept.front().log_time < log_time) kept.pop_front();
}

LiveStore::Slice LiveStore::slice_with(size_t topic, size_t index) {
  const size_t forgotten = topics_[topic].count - kept_[topic].size();
  return {index, {kept_[topic][std::max(index, forgotten) - forgotten]}};
}

size_t LiveStore::start_for(size_t topic, Nanoseconds time) const {
  return topics_[topic].count -
         (kept_[topic].end() -
          std::ranges::lower_bound(kept_[topic], time, {}, &Message::log_time));
}

}  // namespace cenote
