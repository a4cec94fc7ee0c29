// How an exploration is stored in state.cenote. Each navigator stores itself.

#include "cenote/octree/internal/archiving.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/planner/internal/explorer_access.hpp"
#include "cenote/planner/internal/goals/active_selector.hpp"
#include "cenote/planner/internal/goals/baselines.hpp"
#include "cenote/planner/internal/mission/mission.hpp"

namespace cenote {

void transfer(Archive& archive, Decision& decision) {
  archive(decision.time, decision.action, decision.goal, decision.gain, decision.votes,
          decision.reason);
}

void transfer(Archive& archive, View& view) {
  archive(view.position, view.yaw, view.share, view.volume, view.focus);
}

void transfer(Archive& archive, Goal& goal) {
  archive(goal.decision, goal.place, goal.view, goal.path);
}

void SonarFreeSpace::archive(Archive& archive) { archive(inferred_); }

void TravelledPath::archive(Archive& archive) { archive(points_); }

void Roadmap::archive(Archive& archive) {
  archive.each(nodes_, [&](Node& node) {
    archive(node.anchored, node.penalty, node.evidence_when_linked, node.linked_at, node.is_due);
    archive.each(node.edges, [&](Edge& edge) { archive(edge.to, edge.length); });
  });
  const auto check = [&](size_t node) { archive.require(node < nodes_.size(), "the roadmap"); };
  for (const Node& node : nodes_) std::ranges::for_each(node.edges, check, &Edge::to);
  archive.each_entry(cells_, [&](std::vector<size_t>& members) {
    archive(members);
    std::ranges::for_each(members, check);
  });
  archive(due_, updates_);
  std::ranges::for_each(due_, check);
}

void ViewGain::archive(Archive& archive) {
  archive.each(taken_, [&](Taken& taken) { archive(taken.place, taken.yaw); });
}

void Frontiers::archive(Archive& archive) {
  archive.each_entry(open_, [&](Viewpoint& viewpoint) {
    archive(viewpoint.place, viewpoint.view, viewpoint.needs_close_look, viewpoint.meets_unseen,
            viewpoint.scored_at);
  });
  archive(gain_, was_near_, failures_, refreshes_);
}

void Tour::archive(Archive& archive) { archive(last_); }

void TourSelector::archive(Archive& archive) { archive(tour_); }

void ActiveSelector::archive(Archive& archive) {
  archive.maybe(revisit_,
                [&](Revisit& each) { archive(each.segment, each.sigma, each.stops, each.reason); });
  archive.maybe(crossing_, [&](Crossing& each) { archive(each.path, each.decision); });
  archive(explorer_, revisited_, foreseen_);
  if (archive.version() >= 6) archive(has_revisited_start_);
}

void NextBestView::archive(Archive& archive) {
  archive.each(rest_of_branch_,
               [&](RrtNode& node) { archive(node.position, node.parent, node.yaw); });
}

void Mission::archive(Archive& archive) {
  const auto ending = [&](Ending& each) {
    archive.choice(each.status, ExplorationStatus::recalled);
    archive(each.reason);
  };
  archive(*navigator_, *goal_selector_, roadmap_, frontiers_, travelled_, home_, revision_,
          world_from_track_);
  archive(routes_.distances, routes_.previous, routes_.sources);
  archive(goal_, path_ends_at_goal_, is_retreating_, has_updated_roadmap_, has_looked_closely_,
          last_logged_);
  archive.maybe(turned_back_, ending);
  archive.maybe(ended_, ending);
  double time_limit = config_.time_limit;
  archive(turn_left_, time_, replan_at_, waiting_, stalled_, last_progress_, replans_, time_limit);
  if (archive.version() >= 2) archive(sonar_free_space_, dwelt_);
  if (archive.version() >= 3) archive(landmark_search_);
  if (archive.version() >= 4) {
    archive(sensing_, odometry_from_body_, track_from_body_, has_left_start_, recent_views_);
    archive.choice(start_trust_, StartTrust::level);
  }
  if (archive.version() >= 6)
    archive.maybe(doubt_, [&](Doubt& each) { archive(each.since, each.place); });
  if (archive.version() >= 7) archive(takes_narrow_gaps_);
  if (archive.version() >= 9) archive(orders_revision_, failed_paths_, evades_until_);
  if (!archive.is_loading()) return;
  set_view(sensing_.view);
  if (takes_narrow_gaps_) navigator_->allow_narrow_gaps();

  for (std::optional<Ending>* each : {&turned_back_, &ended_}) {
    if (time_limit != config_.time_limit && *each &&
        (*each)->status == ExplorationStatus::time_limit)
      each->reset();
  }
}

}  // namespace cenote
