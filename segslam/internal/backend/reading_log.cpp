#include "cenote/segslam/internal/backend/reading_log.hpp"

#include <algorithm>
#include <map>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/segslam/internal/backend/config.hpp"

namespace cenote {
namespace {

std::pair<std::string, double> slot_of(const std::string& name, double time) {
  return {name, std::floor(time / kReadingLog.slot_seconds + 1e-3)};
}
auto slot_of(const RadioRange& range) { return slot_of(range.other, *range.time); }
auto slot_of(const Sighting& sighting) { return slot_of(sighting.id, *sighting.time); }

// From the end, since that is where readings belong, and a log's clock may have been reset.
std::optional<Instant> instant_at(double time, const Trajectory& scans) {
  size_t scan = scans.size() - 1;
  while (scan > 0 && scans[scan - 1].time > time - kReadingLog.same_time) --scan;
  const double early = scans[scan].time - time;
  if (std::abs(early) <= kReadingLog.same_time) return Instant{scan};
  if (scan == 0 || early < 0) return std::nullopt;
  const double gap = scans[scan].time - scans[scan - 1].time;
  return gap > kLongestGapForReadings ? std::nullopt : std::optional(Instant{scan, early / gap});
}

// As after a clock has been reset, when its times are free to be used again.
template <typename Entries, typename Reading>
bool goes_back(const Entries& before, const Reading& reading) {
  return !before.empty() && *reading.time < *before.back().reading.time - kLongestGapForReadings;
}

}  // namespace

Pose Instant::pose_among(std::span<const Pose> of_scans) const {
  return back == 0 ? of_scans[scan] : interpolated(of_scans[scan], of_scans[scan - 1], back);
}

void ReadingLog::add(const Readings& readings, const Trajectory& scans) {
  const auto enter = [&](auto reading, Slots& slots, auto& entries) {
    reading.time = std::min(reading.time.value_or(scans.back().time), scans.back().time);
    if (slots.contains(slot_of(reading)) && !goes_back(entries, reading)) return;
    const std::optional<Instant> when = instant_at(*reading.time, scans);
    if (!when) return;
    if (goes_back(entries, reading) && when->scan > entries.back().when.scan) slots.clear();
    if (!slots.insert(slot_of(reading)).second) return;
    entries.push_back({*when, std::move(reading)});
  };
  for (const RadioRange& range : readings.ranges) enter(range, range_slots_, ranges_);
  for (const Sighting& sighting : readings.sightings) {
    if (!sighting.id.empty()) enter(sighting, sighting_slots_, sightings_);
  }
}

void ReadingLog::add(PositionFix fix, const Trajectory& scans) {
  const size_t scan = scans.size() - 1;
  const double time = fix.time.emplace(fix.time.value_or(scans[scan].time));
  if (!fixes_.empty() && fixes_.back().reading.time == time) return;
  const double gap = scan > 0 ? scans[scan].time - scans[scan - 1].time : 0;
  std::optional<Instant> when = instant_at(time, scans);
  if (!when && gap > 0 &&
      std::abs(time - scans[scan].time) <= std::min(gap, kLongestGapForReadings))
    when = {scan, (scans[scan].time - time) / gap};
  if (when) fixes_.push_back({*when, fix});
}

// A robot joins its team only after its first scan.
void ReadingLog::leave_ranges_to_team() {
  const bool has_moved = !ranges_.empty() && ranges_.back().when.scan > 0;
  own_ranges_ = std::min(own_ranges_, has_moved ? ranges_.size() : 0);
}

std::vector<ReadingLog::Visit> ReadingLog::visits(std::span<const Pose> poses) const {
  std::map<std::string, std::vector<const Entry<Sighting>*>> by_id;
  for (const Entry<Sighting>& each : sightings_) {
    if (each.when.scan < poses.size()) by_id[each.reading.id].push_back(&each);
  }
  std::vector<Visit> all;
  for (const auto& group : by_id) {
    const auto& entries = group.second;
    for (size_t first = 0, end = 0; first < entries.size(); first = end) {
      std::vector<Landmark> estimates;
      const auto belongs = [&](size_t i) {
        const double time = *entries[i]->reading.time;
        return i == first || (time > *entries[i - 1]->reading.time &&
                              time <= *entries[first]->reading.time + kReadingLog.longest_visit);
      };
      for (; end < entries.size() && belongs(end); ++end) {
        const auto& [when, seen] = *entries[end];
        estimates.push_back({seen.id, when.pose_among(poses) * seen.position, seen.sigma, 1});
      }
      Visit& visit =
          all.emplace_back(Visit{entries[(first + end) / 2]->when.scan, combined(estimates)[0]});
      visit.surveyed = entries[first]->reading.surveyed;
      visit.in_body.position = poses[visit.scan].inverse() * visit.in_body.position;
    }
  }
  std::ranges::stable_sort(all, {}, &Visit::scan);
  return all;
}

void ReadingLog::archive(Archive& archive, size_t scans) {
  const auto transfer_all = [&](auto& entries, Slots& slots) {
    archive.each(entries, [&](auto& each) {
      archive(each.when.scan, each.when.back, each.reading);
      const Instant& when = each.when;
      archive.require(when.scan < scans && when.back >= 0 && when.back <= (when.scan > 0 ? 1 : 0),
                      "a reading's scan");
      const std::span before(entries.data(), &each);
      if (goes_back(before, each.reading) && when.scan > before.back().when.scan) slots.clear();
      slots.insert(slot_of(each.reading));
    });
  };
  transfer_all(ranges_, range_slots_);
  transfer_all(sightings_, sighting_slots_);
  archive(own_ranges_);
  if (archive.version() < 8) return;
  for (Entry<RadioRange>& each : ranges_) archive(each.reading.antenna);
  for (Entry<Sighting>& each : sightings_) transfer_place(archive, each.reading.surveyed);
  archive.each(fixes_, [&](Entry<PositionFix>& each) {
    archive(each.when.scan, each.when.back, each.reading);
    archive.require(
        each.when.scan < scans && std::abs(each.when.back) <= (each.when.scan > 0 ? 1 : 0),
        "a fix's scan");
  });
}

}  // namespace cenote
