// What a mission does when its path is safe in too few of the map samples.

#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/mission/mission.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

// It goes round the doubtful place, or else only as far as is safe, from where it sees more.
void Mission::follow_if_safe(const Path& path, const PlanningContext& context) {
  int votes = 0;
  Path head;
  RiskMap risks;
  context.hold_ballot({&path, 1}, [&](const Ballot& ballot) {
    votes = ballot.votes_for(path);
    if (is_robust(votes, config_.map_samples)) return;
    head = ballot.safe_head(path);
    risks = ballot.risks();
  });
  if (head.empty()) {
    doubt_.reset();
    return navigator_->follow(path);
  }
  if (const std::optional<Path> detour = detour_round(risks, path, context)) {
    doubt_.reset();
    log_caution(goal_at(path.back(), context, "detour",
                        "the shortest way is blocked in too many map samples")
                    .decision,
                votes);
    return navigator_->follow(*detour);
  }
  if (length_of(head) < kMission.least_advance_voxels * navigator_->map().resolution())
    return wait_for_safe_path(path, votes, context);
  doubt_.reset();
  path_ends_at_goal_ = false;
  log_caution(goal_at(head.back(), context, "stop_short",
                      "the way beyond is blocked in too many map samples")
                  .decision,
              votes);
  navigator_->follow(head);
}

std::optional<Path> Mission::detour_round(const RiskMap& risks, const Path& path,
                                          const PlanningContext& context) {
  const Octree map = navigator_->map();
  navigator_->observe(risks.blocked_above(kMission.detour_cell_risk, map), context.world_from_body);
  std::optional<Path> detour = navigator_->path_to(path.back());
  navigator_->observe(map, context.world_from_body);
  if (!detour || length_of(*detour) > kMission.longest_detour * length_of(path))
    return std::nullopt;
  bool is_safe = false;
  context.hold_ballot({&*detour, 1},
                      [&](const Ballot& ballot) { is_safe = ballot.is_safe(*detour); });
  return is_safe ? detour : std::nullopt;
}

// It stops and faces the place. If that settles nothing it gives up a view, but it has to get home.
void Mission::wait_for_safe_path(const Path& path, int votes, const PlanningContext& context) {
  const double ahead = 2 * checked_radius(config_, navigator_->map().resolution());
  doubt_ = {doubt_ ? doubt_->since : time_, head_of(path, ahead).back()};
  const double waited = time_ - doubt_->since;
  const double patience = kPi / config_.vehicle.max_yaw_rate;
  if (waited > (goal_.value().view ? kMission.most_patiences : 1) * patience) {
    log_caution(
        goal_at(path.back(), context, "take_risk", "waiting has shown no safer way").decision,
        votes);
    return navigator_->follow(path);
  }
  path_ends_at_goal_ = false;
  navigator_->brake();
  if (waited <= patience)
    return log_caution(
        goal_at(doubt_->place, context, "stop", "no way on is safe in enough map samples").decision,
        votes);
  log_caution(
      goal_at(path.back(), context, "back_off", "no way to that view is safe in enough map samples")
          .decision,
      votes);
  frontiers_.note_failure(goal_->place);
  goal_.reset();
}

void Mission::log_caution(Decision decision, int votes) {
  decision.votes = {votes};
  log_now(std::move(decision));
}

}  // namespace cenote
