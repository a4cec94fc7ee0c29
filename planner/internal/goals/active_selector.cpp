#include "cenote/planner/internal/goals/active_selector.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/goals/closure_value.hpp"
#include "cenote/planner/internal/goals/config.hpp"
#include "cenote/planner/internal/goals/loop_prediction.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"

namespace cenote {
namespace {

std::string centimetres(double metres) { return std::to_string(std::lround(100 * metres)) + " cm"; }

std::string kilobits(double bits) { return std::to_string(std::lround(bits / 1000)) + " kbit"; }

std::optional<size_t> node_at(const Vector3& point, const Roadmap& roadmap) {
  const std::vector<size_t> nodes = roadmap.near(point, roadmap.spacing());
  if (nodes.empty()) return std::nullopt;
  return std::ranges::min(nodes, {},
                          [&](size_t node) { return (roadmap.position_of(node) - point).norm(); });
}

double distance_by_roadmap(const Vector3& point, const PlanningContext& context) {
  const std::optional<size_t> node = node_at(point, context.roadmap);
  return node ? context.routes.distance_to(*node) : kUnreachable;
}

bool is_worth_a_loop(const Belief::Visit& visit, const PlanningContext& context) {
  return visit.sigma >= kLoopPrediction.least_doubt_share * context.config.revisit_voxels *
                            context.map().resolution();
}

// The robot may have passed close by a wall that time, and nodes keep to the open.
AnchoredPoint stop_near(const Vector3& point, const PlanningContext& context) {
  const std::optional<size_t> node = node_at(point, context.roadmap);
  return node ? context.roadmap.nodes()[*node].anchored
              : context.belief.placements().anchored(point);
}

}  // namespace

std::optional<Goal> ActiveSelector::choose(PlanningContext& context,
                                           const std::optional<Goal>& current) {
  const std::vector<Belief::Visit> visits = context.belief.visits();
  if (!revisit_) revisit_ = revisit_worth_making(visits, context);
  if (auto goal = go_on_revisiting(visits, context)) return goal;
  const auto is_doubted = [&](const Belief::Visit& each) { return is_worth_a_loop(each, context); };
  if (!crossing_ && std::ranges::any_of(visits, is_doubted)) {
    if (auto passed_over = look_for_crossing(visits, context))
      context.notes.push_back(*passed_over);
  }
  if (auto goal = go_on_crossing(context)) return goal;
  if (crossing_)
    revisit_ = revisit_beyond(*std::exchange(crossing_, std::nullopt), visits, context);
  if (auto goal = go_on_revisiting(visits, context)) return goal;
  if (auto goal = explorer_.choose(context, current)) return goal;
  revisit_ = revisit_of_start(visits, context);
  return go_on_revisiting(visits, context);
}

// With nothing left to see, a revisit forgoes nothing. A robot that comes home from a new side
// would otherwise stop before it had recognised the place.
std::optional<ActiveSelector::Revisit> ActiveSelector::revisit_of_start(
    std::span<const Belief::Visit> visits, const PlanningContext& context) {
  if (has_revisited_start_ || visits.empty() || !context.config.return_home ||
      context.config.view.is_sparse || context.allocation)
    return std::nullopt;
  const Belief::Visit& first = visits.front();
  const double near = kRevisit.near_start_spacings * context.roadmap.spacing();
  if (first.places.empty() || first.chain_length < kRevisit.least_short_cut * near ||
      distance_by_roadmap(first.places.front(), context) > near ||
      context.belief.drift_since(0) < kRevisit.start_sigma_voxels * context.map().resolution())
    return std::nullopt;
  has_revisited_start_ = true;
  Revisit revisit = revisit_of(first, first.places.front(), context);
  revisit.reason += "; it must be recognised for the robot to end at its start";
  return revisit;
}

ActiveSelector::Revisit ActiveSelector::revisit_of(const Belief::Visit& visit, const Vector3& place,
                                                   const PlanningContext& context) {
  // Recognising a place takes several keyframes in it.
  const Vector3 farther = std::ranges::min(visit.places, {}, [&](const Vector3& other) {
    return std::abs((other - place).norm() - kRevisit.overlap_voxels * context.map().resolution());
  });
  return {visit.segment,
          visit.sigma,
          {stop_near(farther, context), stop_near(place, context)},
          "unsure by " + centimetres(visit.sigma) + " of segment " + std::to_string(visit.segment) +
              ", which is " + std::to_string(std::lround(distance_by_roadmap(place, context))) +
              " m away"};
}

// Going back the way it came tells the robot nothing, so the place must be much nearer by the
// roadmap than along the chain of segments.
std::optional<ActiveSelector::Revisit> ActiveSelector::revisit_worth_making(
    std::span<const Belief::Visit> visits, const PlanningContext& context) {
  const double voxel = context.map().resolution();
  const Vector3 robot = context.navigator.root().position;
  const ClosureValue value(context.map(), robot, context.config.view.range);
  std::optional<Revisit> best;
  double most_bits = context.is_held_by_risk ? -kUnreachable : 0;
  for (const Belief::Visit& visit : visits) {
    if (visit.sigma < context.config.revisit_voxels * voxel || revisited_.contains(visit.segment))
      continue;
    const double longest = visit.chain_length / kRevisit.least_short_cut;
    std::pair nearest{longest, visit.places.end()};
    for (auto place = visit.places.begin(); place != visit.places.end(); ++place) {
      if ((*place - robot).norm() < nearest.first)
        nearest = std::min(nearest, {distance_by_roadmap(*place, context), place});
    }
    if (nearest.second == visit.places.end()) continue;
    const double gained =
        value.bits_gained(context.belief.drift_since(visit.segment), visit.chain_length);
    // There and back, and along the old track until it is recognised.
    const double forgone = value.bits_forgone(2 * nearest.first + kRevisit.overlap_voxels * voxel);
    if (gained - forgone <= most_bits) continue;
    most_bits = gained - forgone;
    best = revisit_of(visit, *nearest.second, context);
    best->reason += "; closing that loop is worth " + kilobits(gained) +
                    ", and exploring for as long " + kilobits(forgone);
  }
  if (best) revisited_.insert({best->segment - 1, best->segment, best->segment + 1});
  return best;
}

std::optional<Goal> ActiveSelector::go_on_revisiting(std::span<const Belief::Visit> visits,
                                                     const PlanningContext& context) {
  if (!revisit_) return std::nullopt;
  std::vector<AnchoredPoint>& stops = revisit_->stops;
  const auto is_done_with = [&](const Vector3& stop) {
    return (stop - context.navigator.root().position).norm() < context.roadmap.spacing() ||
           context.frontiers.has_given_up_on(stop) ||
           distance_by_roadmap(stop, context) == kUnreachable;
  };
  while (!stops.empty() && is_done_with(context.position_of(stops.back()))) stops.pop_back();
  if (stops.empty() || visits[revisit_->segment].sigma < revisit_->sigma / 2) {
    revisit_.reset();
    return std::nullopt;
  }
  crossing_.reset();
  return goal_at(context.position_of(stops.back()), context, "revisit", revisit_->reason);
}

std::optional<Decision> ActiveSelector::look_for_crossing(std::span<const Belief::Visit> visits,
                                                          PlanningContext& context) {
  const double range = context.frontiers.gain().range();
  for (const Cluster& cluster : context.fresh_clusters()) {
    if (cluster.distance > range) break;
    const auto is_same = [&](const AnchoredPoint& focus) {
      return (context.position_of(focus) - cluster.view.focus).norm() < range;
    };
    if (std::ranges::any_of(foreseen_, is_same)) continue;
    const std::vector<PredictedLoop> loops = predict_loops(cluster, visits, context);
    if (loops.empty()) continue;
    foreseen_.push_back(context.belief.placements().anchored(cluster.view.focus));

    std::vector<int> votes;
    for (const PredictedLoop& loop : loops) votes.push_back(votes_for(loop, context));
    const std::optional<size_t> chosen =
        select(votes, context.config.map_samples, context.config.loop_selection);
    const PredictedLoop& loop = loops[chosen.value_or(0)];
    Decision decision{0,
                      "pass_loop",
                      loop.path.back(),
                      cluster.view.volume,
                      chosen_first(votes, chosen.value_or(0)),
                      "the samples leave too little doubt about a predicted loop"};
    if (!chosen) return decision;
    if (!is_drivable(loop, context)) {
      if (context.random.uniform() < kLoopPrediction.chance_of_another_try) foreseen_.pop_back();
      return std::nullopt;
    }
    decision.action = "predicted_loop";
    decision.reason = "segment " + std::to_string(loop.segments.front()) +
                      " grafted here leads back into the known";
    crossing_ = {{}, decision};
    for (const Vector3& point : loop.path)
      crossing_->path.push_back(context.belief.placements().anchored(point));
    break;
  }
  return std::nullopt;
}

// Follows the frontier as it recedes along the predicted path, until it is gone or has turned away.
std::optional<Goal> ActiveSelector::go_on_crossing(PlanningContext& context) {
  if (!crossing_) return std::nullopt;
  const double range = context.frontiers.gain().range();
  for (const Cluster& cluster : context.fresh_clusters()) {
    if (cluster.distance > 2 * range) break;
    const auto is_beside = [&](const AnchoredPoint& point) {
      return (context.position_of(point) - cluster.view.focus).norm() < context.roadmap.spacing();
    };
    if (std::ranges::none_of(crossing_->path, is_beside)) continue;
    Goal goal = goal_of(cluster.view, context, crossing_->decision.reason);
    goal.decision.action = crossing_->decision.action;
    goal.decision.votes = crossing_->decision.votes;
    return goal;
  }
  return std::nullopt;
}

// The unseen is gone once the sensor reaches across it, but the loop closes only on the old track.
std::optional<ActiveSelector::Revisit> ActiveSelector::revisit_beyond(
    const Crossing& crossing, std::span<const Belief::Visit> visits,
    const PlanningContext& context) {
  const Vector3 end = context.position_of(crossing.path.back());
  const double range = context.frontiers.gain().range();
  std::optional<Revisit> best;
  double nearest = 2 * range;
  for (const Belief::Visit& visit : visits) {
    if (!is_worth_a_loop(visit, context)) continue;
    for (const Vector3& place : visit.places) {
      const double gap = (place - end).norm();
      if (gap >= nearest) continue;
      const double distance = distance_by_roadmap(place, context);
      if (distance > 4 * range || kRevisit.least_short_cut * distance > visit.chain_length)
        continue;
      nearest = gap;
      best = revisit_of(visit, place, context);
    }
  }
  return best;
}

}  // namespace cenote
