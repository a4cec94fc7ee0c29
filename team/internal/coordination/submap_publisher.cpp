#include "cenote/team/internal/coordination/submap_publisher.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/team/internal/coordination/config.hpp"
#include "cenote/team/internal/joining/measurements.hpp"

namespace cenote::team {

Correction known_start(const SubmapId& submap, const Pose& world_from_submap, double sigma) {
  return {.submap = submap,
          .pose = level_pose(world_from_submap.translation(), yaw_of(world_from_submap)),
          .sigma = sigma,
          .text = "known start"};
}

void SubmapPublisher::begin(Member& member, const Pose& own_from_start,
                            const std::optional<Pose>& world_from_start) {
  Pose frame = level_pose(own_from_start.translation(), yaw_of(own_from_start));
  OwnSubmap& start =
      submaps_.emplace_back(OwnSubmap{.id = {member.identity().id, 0}, .track_from_submap = frame});
  start.sequence = member.publish(SubmapSummary{.id = start.id, .pose = frame});
  if (world_from_start)
    start.sequence = member.publish(known_start(
        start.id, *world_from_start, kTeamwork.start_sigma_voxels * member.basis().resolution));
}

void SubmapPublisher::update_open(Slam& slam, Member& member, double now) {
  if (std::exchange(submaps_timed_, submaps_.size()) != submaps_.size()) last_sent_at_ = now;
  const double wait = member.config().open_submap_seconds;
  if (wait > 0 && now > last_sent_at_ + wait - 1e-6 && !packing_open_.is_running() &&
      member.config().sharing == Sharing::full && !member.peer_table().neighbours().empty()) {
    last_sent_at_ = now;
    const OwnSubmap& last = submaps_.back();
    const Belief belief(slam);
    std::vector<Keyframe> keyframes =
        belief.keyframes_from(submaps_.size() > 1 ? last.last_scan + 1 : 0);
    // A parked robot takes no keyframes.
    if (keyframes.empty()) keyframes = belief.latest_scans();
    if (keyframes.empty() || !belief.is_joined_to(last.last_scan)) return;
    packing_open_.start(member.timing().works_in_background,
                        [keyframes = std::move(keyframes), id = last.id, basis = member.basis(),
                         own_from_submap = last.own_from_submap(belief.placements())] {
                          const Pose frame = frame_amid(keyframes, basis);
                          return OpenSubmap{id, own_from_submap.inverse() * frame,
                                            package_of(keyframes, frame, basis).cells};
                        });
  }
  if (std::optional<OpenSubmap> open = packing_open_.result()) member.send(*std::move(open));
}

bool SubmapPublisher::is_settled(Slam& slam) const {
  return !packing_.is_running() && next_.segment >= Belief(slam).segmented_map().entries().size();
}

void SubmapPublisher::update(Slam& slam, Member& member, bool is_urgent, bool is_final) {
  if (!packing_.is_running()) start_packing(slam, member, is_urgent || is_final);
  if (std::optional<Draft> draft = packing_.result())
    publish(*std::move(draft), slam, member, is_final);
}

// A submap ends with a segment, unless that is far too long. Ranges can only move it whole, so with
// them it also ends before tracking has drifted much inside it.
void SubmapPublisher::start_packing(Slam& slam, const Member& member, bool is_urgent) {
  const SegmentedMap& map = Belief(slam).segmented_map();
  const auto& entries = map.entries();
  if (next_.segment >= entries.size() || Belief(slam).is_solving()) return;
  const double length = member.config().submap_voxels * member.basis().resolution;
  std::vector<Keyframe> keyframes;
  std::vector<Pose> in_track;
  Draft draft{.submap = {}, .package = {}, .next = next_};
  bool is_whole = false;
  double travel = 0;
  double drift = 0;  // m; sigmas add, since what scans leave to the odometry is mostly its bias
  const double most_drift =
      Belief(slam).reading_log().ranges().empty() ? kMaxCoordinate : member.basis().resolution;
  for (Cursor& at = draft.next; !is_whole && at.segment < entries.size();) {
    const Keyframe& own = entries[at.segment].segment.keyframes[at.keyframe];
    const Pose pose = map.world_from_keyframe(at.segment, at.keyframe);
    if (!keyframes.empty())
      travel += (pose.translation() - keyframes.back().map_from_body.translation()).norm();
    keyframes.push_back({own.observation, pose});
    in_track.push_back(own.map_from_body);
    drift += std::sqrt(
        entries[at.segment].segment.covariances[at.keyframe].topLeftCorner<3, 3>().trace());
    is_whole = travel >= 2.5 * length || keyframes.size() >= kTeamwork.most_keyframes ||
               (drift > most_drift && keyframes.size() >= 3);
    if (++at.keyframe < entries[at.segment].segment.keyframes.size()) continue;
    at = {at.segment + 1, 0};
    is_whole = is_whole || travel >= length ||
               (at.segment < entries.size() && !entries[at.segment].follows_last);
  }
  if (!is_whole && !is_urgent) return;

  const size_t middle = keyframes.size() / 2;
  const Pose frame = frame_amid(keyframes, member.basis());
  const SegmentedMap::Entry& first = entries[next_.segment];
  const size_t first_scan =
      next_.keyframe == 0 ? first.segment.first_scan : keyframes.front().observation->index;
  draft.follows_loss = next_.keyframe == 0 && first.segment.follows_loss;
  draft.submap = {{member.identity().id, submaps_.back().id.number + 1},
                  first_scan,
                  keyframes[middle].observation->index,
                  keyframes.back().observation->index,
                  in_track[middle] * keyframes[middle].map_from_body.inverse() * frame,
                  next_.keyframe > 0 || first.follows_last};
  packing_.start(member.timing().works_in_background,
                 [draft, keyframes, frame, basis = member.basis()]() mutable {
                   draft.package = package_of(keyframes, frame, basis);
                   return draft;
                 });
}

void SubmapPublisher::publish(Draft draft, Slam& slam, Member& member, bool is_final) {
  const Placements placements = Belief(slam).segmented_map().placements();
  SubmapSummary& summary = draft.package.summary;
  summary.id = draft.submap.id;
  summary.pose = draft.submap.own_from_submap(placements);
  if (!draft.follows_loss) {
    summary.previous = submaps_.back().id;
    summary.pose = submaps_.back().own_from_submap(placements).inverse() * summary.pose;
    summary.travel = static_cast<float>(summary.pose.translation().head<2>().norm() +
                                        (summary.path.back() - summary.path.front()).norm()) /
                     2;
  }
  const bool shares_all = member.config().sharing == Sharing::full;
  const auto put = [&](Record record) {
    shares_all ? void(member.publish(std::move(record))) : member.keep_private(std::move(record));
  };
  draft.submap.is_shared = shares_all;
  draft.submap.sequence = member.publish(summary);
  submaps_.push_back(draft.submap);
  next_ = draft.next;
  for (const Link& link : closures_of_newest(slam, member, is_final)) put(link);
  put(Contents{summary.id, draft.package.cells});
}

// One link to each earlier submap that the newest has closed a loop with. The robot's own solution
// weighs those closures best, if it has taken them up yet.
std::vector<Link> SubmapPublisher::closures_of_newest(Slam& slam, const Member& member,
                                                      bool is_final) const {
  const SegmentedMap& map = Belief(slam).segmented_map();
  const Placements placements = map.placements();
  const std::vector<Pose> poses = map.poses();
  const OwnSubmap& newest = submaps_.back();
  const Pose own_from_newest = newest.own_from_submap(placements);
  std::map<size_t, std::vector<Pose>> seen_from_earlier;
  for (const Closure& each : slam.closures()) {
    if (!each.refusal.empty() || each.scan < newest.first_scan || each.scan > newest.last_scan)
      continue;
    const size_t earlier =
        std::ranges::upper_bound(submaps_, each.earlier_scan, {}, &OwnSubmap::first_scan) -
        submaps_.begin() - 1;
    if (earlier + (newest.follows_last ? 2 : 1) >= submaps_.size()) continue;
    seen_from_earlier[earlier].push_back(submaps_[earlier].own_from_submap(placements).inverse() *
                                         poses[each.earlier_scan] * each.earlier_from_body *
                                         poses[each.scan].inverse() * own_from_newest);
  }
  std::vector<Link> links;
  const double voxel = member.basis().resolution;
  for (const auto& [earlier, seen] : seen_from_earlier) {
    const Pose solved = submaps_[earlier].own_from_submap(placements).inverse() * own_from_newest;
    const Pose measured = mean_pose(seen, std::vector<double>(seen.size(), 1));
    const bool is_taken_up = is_final || displacement(solved, measured, voxel) < voxel / 2;
    links.push_back({submaps_[earlier].id, newest.id,
                     own_closure(is_taken_up ? solved : measured, member.basis())});
  }
  return links;
}

}  // namespace cenote::team
