#pragma once

#include <set>
#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

class Archive;

constexpr double kLongestGapForReadings = 2;  ///< s between the scans that place one

/// When a reading was taken: at a scan, or part of the way back to the one before.
struct Instant {
  size_t scan = 0;
  double back = 0;

  Pose pose_among(std::span<const Pose> of_scans) const;
};

/// A run's ranges, identified sightings and fixes. They are tied to its scans, and so move with the
/// segments that those are in.
class ReadingLog {
 public:
  template <typename Reading>
  struct Entry {
    Instant when;
    Reading reading;
  };

  /// A few seconds' sightings of one landmark.
  struct Visit {
    size_t scan = 0;
    Landmark in_body;
    std::optional<Vector3> surveyed = std::nullopt;
  };

  /// Keeps two a second with each name, since close ones share their errors. `scans` give the
  /// times.
  void add(const Readings& readings, const Trajectory& scans);
  /// A fix may be from a little after the last of the `scans`.
  void add(PositionFix fix, const Trajectory& scans);
  /// Later ranges to beacons are left to a team's graph, since they are in its frame.
  void leave_ranges_to_team();

  bool is_empty() const { return ranges_.empty() && sightings_.empty() && fixes_.empty(); }
  std::span<const Entry<PositionFix>> fixes() const { return fixes_; }
  std::span<const Entry<RadioRange>> ranges() const { return ranges_; }
  std::span<const Entry<RadioRange>> own_ranges() const {
    return ranges().first(std::min(own_ranges_, ranges_.size()));
  }
  /// The landmark visits in order, for the scans that `poses` cover.
  std::vector<Visit> visits(std::span<const Pose> poses) const;

  /// `scans` is the count of those.
  void archive(Archive& archive, size_t scans);

 private:
  using Slots = std::set<std::pair<std::string, double>>;

  std::vector<Entry<RadioRange>> ranges_;
  std::vector<Entry<Sighting>> sightings_;
  std::vector<Entry<PositionFix>> fixes_;
  size_t own_ranges_ = SIZE_MAX;
  Slots range_slots_;
  Slots sighting_slots_;
};

}  // namespace cenote
