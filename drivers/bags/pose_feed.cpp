#include "cenote/drivers/bags/pose_feed.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

PoseFeed::PoseFeed(TopicReader reader, std::string child)
    : window_(std::move(reader)),
      child_(std::move(child)),
      repair_(window_.topic().name),
      repaired_(window_.reader().start_for(0)) {}

void PoseFeed::set_format(const PoseFormat& format) {
  if (std::exchange(format_, format) != format) window_.clear();
}

bool PoseFeed::has_same_source(const PoseFeed& other) const {
  return window_.topic().name == other.window_.topic().name && child_ == other.child_;
}

std::vector<Transform> PoseFeed::transforms_in(size_t index) {
  std::vector<Transform> transforms = transforms_at(window_.reader(), index);
  std::erase_if(transforms, [&](const Transform& each) { return each.child != child_; });
  for (Transform& each : transforms)
    each.parent_from_child = format_.meaning_of(each.parent_from_child);
  return transforms;
}

// Every message counts, so that a pose does not depend on which were asked for before it.
void PoseFeed::repair_up_to(size_t index) {
  for (; repaired_ <= index; ++repaired_) {
    try {
      for (const Transform& each : transforms_in(repaired_))
        repair_.add(repaired_, {seconds_of(each.header.stamp), each.parent_from_child});
    } catch (const InputError&) {
      // A run may start beyond a damaged message. If this one is needed, it is read again.
    }
  }
}

std::optional<Pose> PoseFeed::at(Nanoseconds stamp, Nanoseconds log_time) {
  constexpr Nanoseconds kHeldFor = 1'000'000'000;
  window_.reach(stamp, log_time, [&](size_t index) {
    if (format_.repairs_jumps) repair_up_to(index);
    const Pose repair = format_.repairs_jumps ? repair_.repaired_from_raw(index) : Pose::Identity();
    std::vector<std::pair<Nanoseconds, Value>> values;
    for (const Transform& each : transforms_in(index))
      values.emplace_back(each.header.stamp,
                          Value{repair * each.parent_from_child, each.velocity_is_lost, index});
    return values;
  });

  const auto& samples = window_.samples();
  if (samples.empty()) return std::nullopt;
  const auto after =
      std::ranges::lower_bound(samples, stamp, {}, &MessageWindow<Value>::Sample::stamp);
  if (after == samples.begin() || after == samples.end() || after->stamp == stamp) {
    const auto& nearest = after == samples.end() ? samples.back() : *after;
    if (std::abs(nearest.stamp - stamp) > kHeldFor) return std::nullopt;
    return nearest.value.pose;
  }
  const auto& before = after[-1];
  return interpolated(
      before.value.pose, after->value.pose,
      static_cast<double>(stamp - before.stamp) / static_cast<double>(after->stamp - before.stamp));
}

bool PoseFeed::lost_velocity_since(Nanoseconds from, Nanoseconds stamp) const {
  return std::ranges::any_of(window_.samples(), [&](const auto& sample) {
    return sample.value.velocity_is_lost && sample.stamp > from && sample.stamp <= stamp;
  });
}

Pose PoseFeed::repaired_from_raw(Nanoseconds stamp) const {
  const auto& samples = window_.samples();
  const auto after =
      std::ranges::upper_bound(samples, stamp, {}, &MessageWindow<Value>::Sample::stamp);
  if (!format_.repairs_jumps || samples.empty()) return Pose::Identity();
  return repair_.repaired_from_raw((after == samples.begin() ? *after : after[-1]).value.index);
}

}  // namespace cenote
