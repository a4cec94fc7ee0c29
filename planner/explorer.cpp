#include "cenote/planner/explorer.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"
#include "cenote/planner/internal/goal_search.hpp"
#include "cenote/planner/internal/path_shaping.hpp"
#include "cenote/planner/internal/pilot.hpp"
#include "cenote/planner/internal/sample_vote.hpp"
#include "cenote/planner/internal/trail.hpp"

namespace cenote {
namespace {

constexpr double kStuckAfter = 5;     // s without a safe plan
constexpr double kSpentShare = 0.3;   // of a goal's first gain, below which it is dropped
constexpr double kVotesNeeded = 0.7;  // share of the map samples
constexpr size_t kSampleDepth = 2;    // closed segments in a sample
constexpr double kVotedVoxels = 40;   // samples reach little farther than this

}  // namespace

// One exploration, from the first scan on.
class Expedition {
 public:
  Expedition(const ExplorerConfig& config, const Slam& slam)
      : config_(config),
        blind_spot_(
            blind_spot(slam.world_from_body().translation(), config, slam.config().resolution)),
        pilot_(config.vehicle, slam.world_from_body().translation()),
        search_(config, slam.config().resolution),
        trail_(slam.config().resolution),
        turn_left_(config.view.is_all_round() ? 0 : 2 * kPi) {}

  Plan plan(Slam& slam, double period) {
    follow_closure(slam);
    Octree map = slam.live_map();
    if (turn_left_ > 0) return look_around(period);
    map.merge(blind_spot_, Pose::Identity());
    const FreeSpace space(std::move(map), config_);
    const Pose pose = slam.world_from_body();

    if (!retreating_) trail_.extend(pilot_.path().front());
    retreating_ = retreating_ && !pilot_.has_arrived();
    if ((pilot_.path().front() - pose.translation()).norm() > 2 * space.clearance())
      start_afresh(pose);
    const bool must_stop = keep_path_safe(space);
    if (goal_ && is_done_with_goal(space, pose)) goal_.reset();
    if (!goal_ && !must_stop && !retreating_ && status_ == ExplorationStatus::exploring)
      choose_goal(space, slam);
    waiting_ = goal_ || !pilot_.has_arrived() ? 0 : waiting_ + period;
    if (waiting_ > kStuckAfter && status_ == ExplorationStatus::exploring) {
      status_ = ExplorationStatus::stuck;
      reason_ = "no safe way leads from where the robot is";
    }
    const Path path = pilot_.path();
    return {status_, reason_, path, pilot_.steer(pose, period)};
  }

 private:
  // A loop closure moves the robot in the world, and what it planned from there moves with it.
  void follow_closure(const Slam& slam) {
    const Pose world_from_track = slam.world_from_track();
    if (world_from_track.matrix() == world_from_track_.matrix()) return;
    const Pose jump =
        world_from_track * std::exchange(world_from_track_, world_from_track).inverse();
    pilot_.move(jump);
    if (goal_) goal_ = View{jump * goal_->position, goal_->yaw + yaw_of(jump), goal_->gain};
    trail_ = Trail(slam.config().resolution);
    for (const StampedPose& past : slam.trajectory()) trail_.extend(past.pose.translation());
  }

  // The robot is not where it was steered, so something that the map lacks has held it up.
  void start_afresh(const Pose& pose) {
    if (goal_) search_.note_failure(*goal_);
    goal_.reset();
    retreating_ = false;
    pilot_ = Pilot(config_.vehicle, pose.translation());
  }

  // A narrow sensor must see the space around the start before the robot moves through it.
  Plan look_around(double period) {
    turn_left_ -= config_.vehicle.max_yaw_rate * period;
    return {status_, reason_, pilot_.path(), {Vector3::Zero(), config_.vehicle.max_yaw_rate}};
  }

  // Drops a path that the map no longer allows. True if even stopping will be a close call.
  bool keep_path_safe(const FreeSpace& space) {
    const double safe_length =
        retreating_ ? space.passable_length(pilot_.path()) : space.safe_length(pilot_.path());
    if (std::isinf(safe_length)) return false;
    retreating_ = false;
    if (goal_) search_.note_failure(*goal_);
    goal_.reset();
    pilot_.brake();
    return safe_length < length_of(pilot_.path());
  }

  bool is_done_with_goal(const FreeSpace& space, const Pose& pose) {
    constexpr double kFacing = radians(3);
    if (pilot_.has_arrived() &&
        (config_.view.is_all_round() || std::abs(wrapped(goal_->yaw - yaw_of(pose))) < kFacing)) {
      search_.gain().mark_taken(*goal_);
      return true;
    }
    const double gain = search_.gain().gain_of(space.map(), *goal_);
    return gain < std::max(config_.min_gain / 2, kSpentShare * goal_->gain);
  }

  // The new path takes over where the vehicle could have stopped, so it never has to.
  void choose_goal(const FreeSpace& space, Slam& slam) {
    pilot_.brake();
    const Root root{pilot_.path().back(), pilot_.velocity(), yaw_of(slam.world_from_body())};
    const Random random(slam.config().seed, Stream::rrt, searches_++);
    if (take_first_trusted(search_.nearby(space, root, random), space, slam)) return;

    const GoalSearch::Distant distant = search_.anywhere(space, root);
    if (take_first_trusted(distant.candidates, space, slam)) return;
    if (!distant.candidates.empty() || !pilot_.has_arrived() || retreat(space) ||
        distant.places == 0)
      return;
    status_ = ExplorationStatus::complete;
    reason_ = "none of the " + std::to_string(distant.places) +
              " reachable places shows enough unseen space";
    if (distant.given_up > 0) {
      reason_ += ", apart from " + std::to_string(distant.given_up) + " where paths kept failing";
    }
  }

  // A closer look can narrow a gap that the robot has already passed, and shut it in. Finding
  // nothing to explore then means nothing, so it leaves the way it came.
  bool retreat(const FreeSpace& space) {
    const std::optional<Path> way_out = trail_.way_out(space, pilot_.path().front());
    if (!way_out) return false;
    retreating_ = std::isinf(space.passable_length(*way_out));
    if (retreating_) {
      trail_.retrace(*way_out);
      pilot_.follow(*way_out, std::nullopt);
    }
    return true;
  }

  bool take_first_trusted(const std::vector<Candidate>& candidates, const FreeSpace& space,
                          Slam& slam) {
    if (candidates.empty()) return false;
    const std::vector<MapSample> samples = slam.map_samples(config_.map_samples, kSampleDepth);
    for (const Candidate& candidate : candidates) {
      const Path voted = head_of(candidate.path, kVotedVoxels * space.map().resolution());
      const size_t votes = count_successes(voted, samples, config_.vehicle.radius);
      if (static_cast<double>(votes) < kVotesNeeded * config_.map_samples) {
        search_.note_failure(candidate.view);
        continue;
      }
      Path path = pilot_.path();
      path.insert(path.end(), candidate.path.begin() + 1, candidate.path.end());
      goal_ = candidate.view;
      pilot_.follow(rounded(path, space),
                    config_.view.is_all_round() ? std::nullopt : std::optional(goal_->yaw));
      return true;
    }
    return false;
  }

  ExplorerConfig config_;
  Octree blind_spot_;
  Pilot pilot_;
  GoalSearch search_;
  Trail trail_;
  Pose world_from_track_ = Pose::Identity();
  bool retreating_ = false;
  double turn_left_;
  std::optional<View> goal_;
  uint64_t searches_ = 0;
  double waiting_ = 0;
  ExplorationStatus status_ = ExplorationStatus::exploring;
  std::string reason_;
};

class Explorer::Mission {
 public:
  ExplorerConfig config;
  std::optional<Expedition> expedition;
};

Explorer::Explorer(const ExplorerConfig& config)
    : mission_(std::make_unique<Mission>(Mission{validated(config), std::nullopt})) {}
Explorer::Explorer(Explorer&& other) noexcept = default;
Explorer& Explorer::operator=(Explorer&& other) noexcept = default;
Explorer::~Explorer() = default;

Plan Explorer::plan(Slam& slam, double period) {
  if (slam.config().segmentation == Segmentation::predictive) {
    throw InputError("slam.segmentation",
                     "predictive segmentation runs behind, so a robot cannot steer by it");
  }
  if (!mission_->expedition) mission_->expedition.emplace(mission_->config, slam);
  return mission_->expedition->plan(slam, period);
}

}  // namespace cenote
