#include "cenote/team/internal/robot_member.hpp"

#include <utility>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/planner/internal/path_shaping.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/logbook.hpp"
#include "cenote/segslam/internal/segmented_map.hpp"

namespace cenote::team {
namespace {

constexpr double kUsualDelay = 0.1;  // s from a teammate's scan until its beacon is heard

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
    : member_(std::move(member)), vehicle_(vehicle), borrowed_(member_.basis().resolution) {}

void RobotMember::begin(const Pose& own_from_start, const std::optional<Pose>& world_from_start) {
  if (!contributor_.has_begun()) contributor_.begin(member_, own_from_start, world_from_start);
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

std::vector<Companion> RobotMember::companions(const Placements& placements) const {
  constexpr double kLongestGuess = 1;  // s for which a silent teammate is taken to fly on
  std::vector<Companion> all;
  for (const auto& [id, neighbour] : member_.roster().neighbours()) {
    if (!neighbour.beacon) continue;
    const Beacon& beacon = *neighbour.beacon;
    const auto pose = own_from_submap(beacon.submap, beacon.position.cast<double>(), placements);
    if (!pose) continue;
    Companion& other = all.emplace_back();
    other.age = std::min(now_ - neighbour.beacon_at + kUsualDelay, kLongestGuess);
    other.velocity = pose->linear() * beacon.velocity.cast<double>();
    other.position = *pose * beacon.position.cast<double>() + other.age * other.velocity;
    other.radius = beacon.radius;
    other.has_right_of_way = std::pair(member_.atlas().priority_of(id), id) >
                             std::pair(member_.identity().priority, member_.identity().id);
    other.is_exploring = beacon.is_exploring;
    other.ahead = out_of_submap(beacon.ahead, *pose);
    if (!beacon.goal.empty()) other.goal = *pose * beacon.goal.front().cast<double>();
    other.unshared = out_of_submap(beacon.unshared, *pose);
    std::ranges::copy(unshared_paths_of(id, placements), std::back_inserter(other.unshared));
  }
  return all;
}

Path RobotMember::unshared_paths_of(MemberId author, const Placements& placements) const {
  const Atlas& atlas = member_.atlas();
  Path places;
  for (auto each = atlas.outlines.upper_bound({author, 0});
       each != atlas.outlines.end() && each->first.author == author; ++each) {
    if (atlas.contents.contains(each->first)) continue;
    if (const auto pose = own_from_submap(each->first, Vector3::Zero(), placements))
      std::ranges::copy(out_of_submap(each->second.path, *pose), std::back_inserter(places));
  }
  return places;
}

void RobotMember::mask(Frame& frame, Slam& slam) {
  constexpr double kMarginVoxels = 3;
  if (!contributor_.has_begun()) return;
  Pose pose = own_from_body(slam);
  const std::optional<Pose> before = std::exchange(last_odometry_, frame.odometry_from_body);
  if (before && last_odometry_) pose = pose * before->inverse() * *last_odometry_;
  const Pose sensor_from_own = (pose * frame.body_from_sensor).inverse();
  for (const Companion& other : companions(Belief(slam).placements())) {
    const Point centre = (sensor_from_own * other.position).cast<float>();
    const double reach = other.radius + kMarginVoxels * member_.basis().resolution +
                         other.age * (other.velocity.norm() + vehicle_.max_speed) / 2;
    std::erase_if(frame.scan.hits,
                  [&](const Point& hit) { return (hit - centre).squaredNorm() < square(reach); });
  }
}

// A segment is cut short if it goes on for long or the robot comes to rest, so that the others do
// not go where it has been.
void RobotMember::share(Slam& slam) {
  constexpr double kRest = 4;  // s
  if (!contributor_.has_begun()) begin(slam.trajectory().front().pose, world_from_start_);
  const double voxel = member_.basis().resolution;
  const double length = member_.config().submap_voxels * voxel;
  const Vector3 position = slam.world_from_body().translation();
  if (std::exchange(submaps_seen_, submaps().size()) != submaps().size()) {
    trail_.clear();
    rest_ = {now_, position};
  }
  if (trail_.empty() || (position - trail_.back()).norm() > length / 4) trail_.push_back(position);
  if ((position - rest_.second).norm() > 3 * voxel) rest_ = {now_, position};
  const bool is_urgent =
      trail_.size() > (submaps().size() == 1 ? 1 : 7) || now_ > rest_.first + kRest;
  if (is_urgent && contributor_.is_settled(slam)) Belief(slam).end_segment();
  contributor_.update(slam, member_, is_urgent, false);
  Belief(slam).logbook().leave_ranges_to_team();
  sounder_.update(slam, submaps(), member_, false);
  if (member_.config().sharing != Sharing::condensed || now_ < condense_due_) return;
  condense_due_ = now_ + 1;
  condenser_.update(contributor_.submaps(), Belief(slam).segmented_map().placements(), member_);
}

bool RobotMember::share_rest(Slam& slam) {
  contributor_.update(slam, member_, true, true);
  if (contributor_.is_settled(slam)) sounder_.update(slam, submaps(), member_, true);
  if (member_.config().sharing == Sharing::condensed && contributor_.is_settled(slam))
    condenser_.update(contributor_.submaps(), Belief(slam).segmented_map().placements(), member_);
  return !contributor_.is_settled(slam);
}

Company RobotMember::company(Slam& slam, bool waits) {
  const Placements& placements = Belief(slam).placements();
  std::set<SubmapId> own;
  for (const OwnSubmap& each : submaps()) own.insert(each.id);
  BorrowedMap::Poses wanted;
  for (const auto& [id, cells] : member_.atlas().contents) {
    if (own.contains(id) || !member_.atlas().has_map(id)) continue;
    if (const auto pose = own_from_submap(id, Vector3::Zero(), placements)) wanted[id] = *pose;
  }
  const auto draw = [&] {
    return borrowed_.update(wanted, member_.atlas(), own_from_body(slam).translation(),
                            member_.pace().works_in_background && !waits);
  };
  while (draw() && waits) continue;
  return {borrowed_.map(), companions(placements)};
}

// Often while a teammate is near enough to be seen, and otherwise twice a second.
void RobotMember::announce(Slam& slam, const Plan* plan, const std::optional<Vector3>& goal) {
  constexpr double kSecondsAhead = 1.5;
  constexpr size_t kMostPoints = 4;
  const Placements& placements = Belief(slam).placements();
  const Vector3 position = own_from_body(slam).translation();
  const Pose own_from_track = slam.world_from_track();
  const auto last = std::exchange(last_place_, {{now_, own_from_track.inverse() * position}});
  const double range = slam.scan_count() > 0 ? slam.config().max_range : kMaxCoordinate;
  const auto is_near = [&](const Companion& other) {
    return (other.position - position).norm() < range + 2 * vehicle_.max_speed;
  };
  if (now_ < beacon_due_ && std::ranges::none_of(companions(placements), is_near)) return;
  beacon_due_ = now_ + 0.5 - 1e-6;

  // The newest submap that all who listen have heard of.
  const auto after =
      std::find_if(submaps().begin() + 1, submaps().end(), [&](const OwnSubmap& each) {
        return each.id.author == member_.identity().id &&
               each.sequence >= member_.records_delivered();
      });
  const Pose submap_from_own = after[-1].own_from_submap(placements).inverse();
  Beacon beacon{.submap = after[-1].id, .position = (submap_from_own * position).cast<float>()};
  if (last && now_ > last->first) {
    const Vector3 velocity = (position - own_from_track * last->second) / (now_ - last->first);
    const double speed = std::min(velocity.norm(), 2 * vehicle_.max_speed);
    beacon.velocity = (submap_from_own.linear() * velocity.normalized() * speed).cast<float>();
  }
  beacon.radius = static_cast<float>(outer_radius(vehicle_));
  beacon.is_exploring = plan != nullptr && plan->status == ExplorationStatus::exploring;
  if (beacon.is_exploring && plan->path.size() > 1) {
    const Path ahead = head_of(plan->path, kSecondsAhead * vehicle_.max_speed);
    beacon.ahead = in_submap(strided(ahead, kMostPoints - 1), submap_from_own);
    beacon.ahead.emplace_back((submap_from_own * ahead.back()).cast<float>());
  }
  if (goal) beacon.goal = in_submap({*goal}, submap_from_own);
  beacon.unshared = in_submap(strided(trail_, kMostPoints), submap_from_own);
  member_.announce(std::move(beacon));
}

Trajectory RobotMember::trajectory(Slam& slam) const {
  return in_team_frame(slam.trajectory(), submaps(), Belief(slam).segmented_map().placements(),
                       member_.layout());
}

std::vector<Keyframe> RobotMember::keyframes(Slam& slam, const SubmapId& island) const {
  const Trajectory poses = trajectory(slam);
  std::vector<Keyframe> placed;
  for (const SegmentedMap::Entry& entry : Belief(slam).segmented_map().entries()) {
    for (const Keyframe& each : entry.segment.keyframes) {
      const size_t scan = each.observation->index;
      const SubmapId id =
          std::ranges::upper_bound(submaps(), scan, {}, &OwnSubmap::first_scan)[-1].id;
      if (member_.layout().at(id).island == island && !member_.atlas().is_removed(id))
        placed.push_back({each.observation, poses[scan].pose});
    }
  }
  return placed;
}

void RobotMember::archive(Archive& archive) {
  archive(member_, contributor_, condenser_);
  if (archive.version() >= 3) archive(sounder_);
  for (const OwnSubmap& each : submaps())
    archive.require(member_.layout().contains(each.id) && submaps().front().first_scan == 0,
                    "a robot's submaps");
}

}  // namespace cenote::team
