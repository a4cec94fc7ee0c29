#include "cenote/team/internal/coordination/robot_member.hpp"

#include <utility>

#include "cenote/core/internal/deskew.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/segslam/internal/backend/reading_log.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/changes/change_log.hpp"
#include "cenote/team/internal/coordination/change_sharing.hpp"
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {
namespace {

Points in_submap(const Path& path, const Pose& submap_from_own) {
  Points points;
  for (const Vector3& each : path) points.emplace_back((submap_from_own * each).cast<float>());
  return points;
}

Path out_of_submap(const Points& points, const Pose& own_from_submap) {
  Path path;
  for (const Point& each : points) path.push_back(own_from_submap * each.cast<double>());
  return path;
}

}  // namespace

RobotMember::RobotMember(Member member, const Vehicle& vehicle)
    : member_(std::move(member)),
      vehicle_(vehicle),
      teammates_map_(member_.basis().resolution),
      receiver_(member_.identity().id, member_.identity().name, std::nullopt) {}

void RobotMember::begin(const Pose& own_from_start, const std::optional<Pose>& world_from_start) {
  if (!submap_publisher_.has_begun())
    submap_publisher_.begin(member_, own_from_start, world_from_start);
}

Pose RobotMember::own_from_body(const Slam& slam) const {
  return slam.scan_count() > 0 ? slam.world_from_body() : submaps().front().track_from_submap;
}

// By way of the robot's own submap nearest to a point in it, so that the two agree where they meet.
std::optional<Pose> RobotMember::own_from_submap(const SubmapId& id, const Vector3& near,
                                                 const Placements& placements) const {
  const Layout& layout = member_.layout();
  const auto found = layout.find(id);
  if (found == layout.end() || found->second.island != layout.at(submaps().back().id).island)
    return std::nullopt;
  const Vector3 point = found->second.island_from_submap * near;
  const OwnSubmap& nearest = *std::ranges::min_element(submaps(), {}, [&](const OwnSubmap& each) {
    const Placed& placed = layout.at(each.id);
    return std::pair(placed.island != found->second.island,
                     (placed.island_from_submap.translation() - point).squaredNorm());
  });
  return nearest.own_from_submap(placements) * layout.at(nearest.id).island_from_submap.inverse() *
         found->second.island_from_submap;
}

std::vector<Teammate> RobotMember::teammates_in_contact(const Placements& placements) const {
  std::vector<Teammate> all;
  // Those in formation come first, in order of rank.
  std::vector<MemberId> ids = formation_members(placements);
  std::erase(ids, member_.identity().id);
  const size_t in_formation = ids.size();
  for (const auto& entry : member_.peer_table().neighbours()) {
    if (std::ranges::count(ids, entry.first) == 0) ids.push_back(entry.first);
  }
  for (const MemberId id : ids) {
    const PeerTable::Neighbour& neighbour = member_.peer_table().neighbours().at(id);
    if (!neighbour.heartbeat) continue;
    const Heartbeat& heartbeat = *neighbour.heartbeat;
    const auto pose =
        own_from_submap(heartbeat.submap, heartbeat.position.cast<double>(), placements);
    if (!pose) continue;
    Teammate& other = all.emplace_back();
    other.age =
        std::min(now_ - neighbour.heartbeat_at + kTeamwork.usual_delay, kTeamwork.longest_guess);
    other.velocity = pose->linear() * heartbeat.velocity.cast<double>();
    other.position = *pose * heartbeat.position.cast<double>() + other.age * other.velocity;
    other.radius = heartbeat.radius;
    other.has_right_of_way = is_outranked_by(id);
    other.is_in_formation = all.size() <= in_formation;
    other.is_exploring = heartbeat.is_exploring;
    other.ahead = out_of_submap(heartbeat.ahead, *pose);
    if (!heartbeat.goal.empty()) other.goal = *pose * heartbeat.goal.front().cast<double>();
    other.unshared = out_of_submap(heartbeat.unshared, *pose);
    std::ranges::copy(unshared_paths_of(id, placements), std::back_inserter(other.unshared));
  }
  return all;
}

Path RobotMember::unshared_paths_of(MemberId author, const Placements& placements) const {
  const SubmapDatabase& database = member_.database();
  Path places;
  for (auto each = database.summaries.upper_bound({author, 0});
       each != database.summaries.end() && each->first.author == author; ++each) {
    if (database.contents.contains(each->first)) continue;
    if (const auto pose = own_from_submap(each->first, Vector3::Zero(), placements))
      std::ranges::copy(out_of_submap(each->second.path, *pose), std::back_inserter(places));
  }
  return places;
}

void RobotMember::mask(Frame& frame, Slam& slam) {
  if (!submap_publisher_.has_begun()) return;
  Pose pose = own_from_body(slam);
  const std::optional<Pose> before = std::exchange(last_odometry_, frame.odometry_from_body);
  if (before && last_odometry_) pose = pose * before->inverse() * *last_odometry_;
  const Pose sensor_from_own = (pose * frame.body_from_sensor).inverse();
  for (const Teammate& other : teammates_in_contact(Belief(slam).placements())) {
    const Point centre = (sensor_from_own * other.position).cast<float>();
    const double reach = other.radius + kTeamwork.margin_voxels * member_.basis().resolution +
                         other.age * (other.velocity.norm() + vehicle_.max_speed) / 2;
    keep_hits(frame, [&](size_t i) { return !((frame.scan.hits[i] - centre).norm() < reach); });
  }
}

// A segment is cut short if it goes on for long or the robot comes to rest, so that the others do
// not go where it has been.
void RobotMember::share(Slam& slam) {
  if (!submap_publisher_.has_begun()) begin(slam.trajectory().front().pose, world_from_start_);
  const double voxel = member_.basis().resolution;
  const double length = member_.config().submap_voxels * voxel;
  const Vector3 position = slam.world_from_body().translation();
  if (std::exchange(submaps_seen_, submaps().size()) != submaps().size()) {
    trail_.clear();
    rest_ = {now_, position};
  }
  if (trail_.empty() || (position - trail_.back()).norm() > length / 4) trail_.push_back(position);
  if ((position - rest_.second).norm() > 3 * voxel) rest_ = {now_, position};
  const bool is_urgent = trail_.size() > (submaps().size() == 1 ? 1 : 7) ||
                         now_ > rest_.first + kTeamwork.rest || must_close_submap_;
  if (is_urgent && submap_publisher_.is_settled(slam)) {
    Belief(slam).end_segment();
    must_close_submap_ = false;
  }
  submap_publisher_.update(slam, member_, is_urgent, false);
  submap_publisher_.update_open(slam, member_, now_);
  find_start(slam);
  share_changes(slam);
  Belief(slam).reading_log().leave_ranges_to_team();
  reading_publisher_.update(slam, submaps(), member_, false);
  if (member_.config().sharing != Sharing::condensed || now_ < condense_due_) return;
  condense_due_ = now_ + 1;
  condensed_publisher_.update(submap_publisher_.submaps(),
                              Belief(slam).segmented_map().placements(), member_);
}

// The tags are seen during the first submap, so that is placed as well as the start. Tracking alone
// ties the two together only loosely.
void RobotMember::find_start(Slam& slam) {
  if (!base_tags_) return;
  const Belief belief(slam);
  const std::optional<Pose> base_from_own = base_tags_->add(belief.latest_sightings(), now_);
  if (!base_from_own || submaps().size() < 2) return;
  base_tags_.reset();
  if (submaps().front().id.author != member_.identity().id) return;
  for (const OwnSubmap& each : std::span(submaps()).first(2))
    member_.publish(known_start(each.id, *base_from_own * each.own_from_submap(belief.placements()),
                                kBaseTags.sigma));
}

// A change is found again for as long as the earlier map is older, so a lost message is made good.
void RobotMember::share_changes(Slam& slam) {
  const Belief belief(slam);
  const Octree* earlier = belief.changes().earlier_map(belief.placements());
  if (!member_.config().shares_changes || earlier == nullptr || now_ < changes_due_ ||
      member_.peer_table().neighbours().empty())
    return;
  changes_due_ = now_ + kTeamwork.seconds_between_changes - 1e-6;
  const OwnSubmap& submap = newest_known_submap();
  for (Change& change : changes_to_share(*earlier, slam.live_map(), teammates_map_.map(), submap.id,
                                         submap.own_from_submap(belief.placements()).inverse()))
    member_.send(std::move(change));
}

bool RobotMember::share_rest(Slam& slam) {
  submap_publisher_.update(slam, member_, true, true);
  if (submap_publisher_.is_settled(slam)) reading_publisher_.update(slam, submaps(), member_, true);
  if (member_.config().sharing == Sharing::condensed && submap_publisher_.is_settled(slam))
    condensed_publisher_.update(submap_publisher_.submaps(),
                                Belief(slam).segmented_map().placements(), member_);
  return !submap_publisher_.is_settled(slam);
}

const Octree& RobotMember::teammates_map(Slam& slam, bool waits) {
  const Placements& placements = Belief(slam).placements();
  std::set<SubmapId> own;
  for (const OwnSubmap& each : submaps()) own.insert(each.id);
  TeammatesMap::Poses wanted;
  for (const auto& [id, cells] : member_.database().contents) {
    if (own.contains(id) || !member_.database().has_map(id)) continue;
    if (const auto pose = own_from_submap(id, Vector3::Zero(), placements)) wanted[id] = *pose;
  }
  const auto draw = [&] {
    return teammates_map_.update(wanted, member_.database(), own_from_body(slam).translation(),
                                 member_.timing().works_in_background && !waits);
  };
  while (draw() && waits) continue;
  teammates_map_.update_open(member_, [&](const SubmapId& id) {
    return own_from_submap(id, Vector3::Zero(), placements);
  });
  return teammates_map_.map();
}

Teammates RobotMember::teammates(Slam& slam) {
  const Placements& placements = Belief(slam).placements();
  return {teammates_map(slam), teammates_in_contact(placements), unplaced_seniors(placements),
          std::exchange(patches_, {}), role_in_formation(placements)};
}

bool RobotMember::is_outranked_by(MemberId other) const {
  return std::pair(member_.database().priority_of(other), other) >
         std::pair(member_.identity().priority, member_.identity().id);
}

size_t RobotMember::unplaced_seniors(const Placements& placements) const {
  return std::ranges::count_if(member_.peer_table().neighbours(), [&](const auto& entry) {
    const std::optional<Heartbeat>& heartbeat = entry.second.heartbeat;
    return heartbeat && is_outranked_by(entry.first) &&
           !own_from_submap(heartbeat->submap, Vector3::Zero(), placements);
  });
}

// The newest that all who listen have heard of.
const OwnSubmap& RobotMember::newest_known_submap() const {
  return std::find_if(submaps().begin() + 1, submaps().end(), [&](const OwnSubmap& each) {
    return each.id.author == member_.identity().id && each.sequence >= member_.records_delivered();
  })[-1];
}

void RobotMember::announce(Slam& slam, const Plan* plan, const MissionReport& report) {
  send_heartbeat(slam, plan, report);
  send_status(slam, plan, report);
  if (!report.lead) return;
  FormationLead lead = *report.lead;
  lead.has_ended = plan != nullptr && plan->status != ExplorationStatus::exploring;
  send_lead(slam, std::move(lead));
}

// Often while a teammate is near enough to be seen, and otherwise twice a second.
void RobotMember::send_heartbeat(Slam& slam, const Plan* plan, const MissionReport& report) {
  const Placements& placements = Belief(slam).placements();
  const Vector3 position = own_from_body(slam).translation();
  const Pose own_from_track = slam.world_from_track();
  const auto last = std::exchange(last_place_, {{now_, own_from_track.inverse() * position}});
  const double range = slam.scan_count() > 0 ? slam.config().max_range : kMaxCoordinate;
  const auto is_near = [&](const Teammate& other) {
    return (other.position - position).norm() < range + 2 * vehicle_.max_speed;
  };
  if (now_ < heartbeat_due_ && std::ranges::none_of(teammates_in_contact(placements), is_near))
    return;
  heartbeat_due_ = now_ + 0.5 - 1e-6;

  const OwnSubmap& submap = newest_known_submap();
  const Pose submap_from_own = submap.own_from_submap(placements).inverse();
  Heartbeat heartbeat{.submap = submap.id, .position = (submap_from_own * position).cast<float>()};
  if (last && now_ > last->first) {
    const Vector3 velocity = (position - own_from_track * last->second) / (now_ - last->first);
    const double speed = std::min(velocity.norm(), 2 * vehicle_.max_speed);
    heartbeat.velocity = (submap_from_own.linear() * velocity.normalized() * speed).cast<float>();
  }
  heartbeat.radius = static_cast<float>(outer_radius(vehicle_));
  heartbeat.is_exploring = plan != nullptr && plan->status == ExplorationStatus::exploring;
  if (heartbeat.is_exploring && plan->path.size() > 1) {
    const Path ahead = head_of(plan->path, kTeamwork.seconds_ahead * vehicle_.max_speed);
    heartbeat.ahead = in_submap(strided(ahead, kTeamwork.most_points - 1), submap_from_own);
    heartbeat.ahead.emplace_back((submap_from_own * ahead.back()).cast<float>());
  }
  if (report.claim) heartbeat.goal = in_submap({*report.claim}, submap_from_own);
  heartbeat.unshared = in_submap(strided(trail_, kTeamwork.most_points), submap_from_own);
  member_.announce(std::move(heartbeat));
}

Trajectory RobotMember::trajectory(Slam& slam) const {
  return in_team_frame(slam.trajectory(), submaps(), Belief(slam).segmented_map().placements(),
                       member_.layout());
}

std::vector<Keyframe> RobotMember::keyframes(Slam& slam, const SubmapId& island) const {
  const Trajectory poses = trajectory(slam);
  std::vector<Keyframe> placed;
  const auto add = [&](std::span<const Keyframe> keyframes) {
    for (const Keyframe& each : keyframes) {
      const size_t scan = each.observation->index;
      const SubmapId id =
          std::ranges::upper_bound(submaps(), scan, {}, &OwnSubmap::first_scan)[-1].id;
      if (member_.layout().at(id).island == island && !member_.database().is_removed(id))
        placed.push_back({each.observation, poses[scan].pose});
    }
  };
  for (const SegmentedMap::Entry& entry : Belief(slam).segmented_map().entries())
    add(entry.segment.keyframes);
  add(Belief(slam).changes().kept_beams());
  return placed;
}

void RobotMember::archive(Archive& archive) {
  archive(member_, submap_publisher_, condensed_publisher_);
  if (archive.version() >= 3) archive(reading_publisher_);
  for (const OwnSubmap& each : submaps())
    archive.require(member_.layout().contains(each.id) && submaps().front().first_scan == 0,
                    "a robot's submaps");
}

}  // namespace cenote::team
