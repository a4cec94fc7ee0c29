#include "cenote/team/internal/coordination/reading_publisher.hpp"

#include "cenote/core/internal/thinning.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {
namespace {

// Cuts a run into batches of readings.
class Stretches {
 public:
  explicit Stretches(Slam& slam)
      : map_(Belief(slam).segmented_map()),
        reading_log_(Belief(slam).reading_log()),
        placements_(map_.placements()),
        scans_(slam.trajectory()),
        visits_(reading_log_.visits(poses_of(scans_))) {}

  // Of the scans from `first` to before `end`. Its track starts a scan earlier, to leave no gap.
  ReadingBatch between(const OwnSubmap& from, const OwnSubmap& to, size_t first, size_t end) const {
    const Pose to_from_own = to.own_from_submap(placements_).inverse();
    ReadingBatch stretch{from.id, to.id,
                         (to_from_own * from.own_from_submap(placements_)).inverse()};
    stretch.track =
        strided(track_over(first > 0 ? first - 1 : 0, end, to_from_own), kTeamwork.most_readings);
    for (const auto& [when, range] : reading_log_.ranges()) {
      if (when.scan >= first && when.scan < end) stretch.ranges.push_back(range);
    }
    stretch.ranges = strided(stretch.ranges, kTeamwork.most_readings);
    for (const auto& [scan, seen, surveyed] : visits_) {
      if (scan < first || scan >= end || stretch.visits.size() == kTeamwork.most_readings) continue;
      stretch.visits.push_back({{seen.id, to_from_own * scans_[scan].pose * seen.position,
                                 seen.sigma, scans_[scan].time},
                                static_cast<uint32_t>(seen.sightings)});
    }
    add_drift(first, end, stretch);
    return stretch;
  }

 private:
  std::vector<ReadingBatch::Waypoint> track_over(size_t first, size_t end,
                                                 const Pose& to_from_own) const {
    std::vector<ReadingBatch::Waypoint> track;
    for (size_t scan = first; scan < end; ++scan) {
      const auto& [time, pose] = scans_[scan];
      if (track.empty() || time > track.back().time + (scan + 1 < end ? kTeamwork.least_step : 0))
        track.push_back({time, (to_from_own * pose.translation()).cast<float>()});
    }
    return track;
  }

  void add_drift(size_t first, size_t end, ReadingBatch& stretch) const {
    for (const SegmentedMap::Entry& entry : map_.entries()) {
      for (size_t i = 0; i < entry.segment.keyframes.size(); ++i) {
        const size_t scan = entry.segment.keyframes[i].observation->index;
        if (scan < first || scan >= end) continue;
        Vector6 variances = entry.segment.covariances[i].diagonal();
        // The submaps' frames are turned about the vertical.
        for (const int first_axis : {0, 3})
          variances.segment<2>(first_axis).setConstant(variances.segment<2>(first_axis).maxCoeff());
        stretch.drift += variances.cwiseMax(0);
      }
    }
  }

  const SegmentedMap& map_;
  const ReadingLog& reading_log_;
  Placements placements_;
  Trajectory scans_;
  std::vector<ReadingLog::Visit> visits_;
};

}  // namespace

void ReadingPublisher::update(Slam& slam, std::span<const OwnSubmap> submaps, Member& member,
                              bool is_final) {
  if (Belief(slam).reading_log().is_empty() && member.database().reading_batches.empty()) return;
  const size_t goal = is_final             ? slam.scan_count()
                      : submaps.size() > 1 ? submaps.back().middle_scan + 1
                                           : 0;
  if (next_scan_ >= goal) return;
  const Stretches stretches(slam);
  const auto publish_up_to = [&](size_t end, const OwnSubmap& from, const OwnSubmap& to) {
    if (end > next_scan_)
      member.publish(stretches.between(from, to, std::exchange(next_scan_, end), end));
  };
  for (size_t i = 1; i < submaps.size(); ++i) {
    const OwnSubmap& last = submaps[i - 1];
    const OwnSubmap& next = submaps[i];
    if (!next.is_continuation()) publish_up_to(next.first_scan, last, last);
    publish_up_to(next.middle_scan + 1, next.is_continuation() ? last : next, next);
  }
  publish_up_to(goal, submaps.back(), submaps.back());
}

}  // namespace cenote::team
