#include "cenote/planner/internal/active_chooser.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/loop_prediction.hpp"
#include "cenote/planner/internal/sample_vote.hpp"

namespace cenote {
namespace {

constexpr double kOverlapVoxels = 60;
constexpr double kLeastShortCut =
    3;  // the way along the chain of segments, over that by the roadmap

std::string centimetres(double metres) { return std::to_string(std::lround(100 * metres)) + " cm"; }

std::optional<size_t> node_at(const Vector3& point, const Roadmap& roadmap) {
  const std::vector<size_t> nodes = roadmap.near(point, roadmap.spacing());
  if (nodes.empty()) return std::nullopt;
  return std::ranges::min(nodes, {},
                          [&](size_t node) { return (roadmap.position_of(node) - point).norm(); });
}

double distance_by_roadmap(const Vector3& point, const Situation& now) {
  const std::optional<size_t> node = node_at(point, now.roadmap);
  return node ? now.ways.distance_to(*node) : kUnreachable;
}

// The robot may have passed close by a wall that time, and nodes keep to the open.
Tether stop_near(const Vector3& point, const Situation& now) {
  const std::optional<size_t> node = node_at(point, now.roadmap);
  return node ? now.roadmap.nodes()[*node].tether : now.belief.placements().tether(point);
}

}  // namespace

std::optional<Goal> ActiveChooser::choose(Situation& now, const std::optional<Goal>& current) {
  const std::vector<Belief::Visit> visits = now.belief.visits();
  if (!revisit_) revisit_ = revisit_worth_making(visits, now);
  if (auto goal = go_on_revisiting(visits, now)) return goal;
  if (!crossing_) {
    if (auto passed_over = look_for_crossing(visits, now)) now.notes.push_back(*passed_over);
  }
  if (auto goal = go_on_crossing(now)) return goal;
  if (crossing_) revisit_ = revisit_beyond(*std::exchange(crossing_, std::nullopt), visits, now);
  if (auto goal = go_on_revisiting(visits, now)) return goal;
  return explorer_.choose(now, current);
}

ActiveChooser::Revisit ActiveChooser::revisit_of(const Belief::Visit& visit, const Vector3& place,
                                                 const Situation& now) {
  // Recognising a place takes several keyframes in it.
  const Vector3 farther = std::ranges::min(visit.places, {}, [&](const Vector3& other) {
    return std::abs((other - place).norm() - kOverlapVoxels * now.map().resolution());
  });
  return {visit.segment,
          visit.sigma,
          {stop_near(farther, now), stop_near(place, now)},
          "unsure by " + centimetres(visit.sigma) + " of segment " + std::to_string(visit.segment) +
              ", which is " + std::to_string(std::lround(distance_by_roadmap(place, now))) +
              " m away"};
}

// Going back the way it came tells the robot nothing, so the place must be much nearer by the
// roadmap than along the chain of segments.
std::optional<ActiveChooser::Revisit> ActiveChooser::revisit_worth_making(
    std::span<const Belief::Visit> visits, const Situation& now) {
  constexpr double kDetourForEachSigma = 12;

  const double voxel = now.map().resolution();
  const Vector3 robot = now.navigator.root().position;
  std::optional<Revisit> best;
  double most_for_each_metre = 0;
  for (const Belief::Visit& visit : visits) {
    if (visit.sigma < now.config.revisit_voxels * voxel || revisited_.contains(visit.segment))
      continue;
    const double longest =
        std::min(kDetourForEachSigma * visit.sigma, visit.chain_length / kLeastShortCut);
    for (const Vector3& place : visit.places) {
      if ((place - robot).norm() > longest) continue;
      const double distance = distance_by_roadmap(place, now);
      const double for_each_metre = visit.sigma / (distance + kOverlapVoxels * voxel);
      if (distance > longest || for_each_metre <= most_for_each_metre) continue;
      most_for_each_metre = for_each_metre;
      best = revisit_of(visit, place, now);
    }
  }
  if (best) revisited_.insert({best->segment - 1, best->segment, best->segment + 1});
  return best;
}

std::optional<Goal> ActiveChooser::go_on_revisiting(std::span<const Belief::Visit> visits,
                                                    const Situation& now) {
  if (!revisit_) return std::nullopt;
  std::vector<Tether>& stops = revisit_->stops;
  const auto is_done_with = [&](const Vector3& stop) {
    return (stop - now.navigator.root().position).norm() < now.roadmap.spacing() ||
           now.frontiers.has_given_up_on(stop) || distance_by_roadmap(stop, now) == kUnreachable;
  };
  while (!stops.empty() && is_done_with(now.position_of(stops.back()))) stops.pop_back();
  if (stops.empty() || visits[revisit_->segment].sigma < revisit_->sigma / 2) {
    revisit_.reset();
    return std::nullopt;
  }
  crossing_.reset();
  return goal_at(now.position_of(stops.back()), now, "revisit", revisit_->reason);
}

std::optional<Decision> ActiveChooser::look_for_crossing(std::span<const Belief::Visit> visits,
                                                         Situation& now) {
  const double range = now.frontiers.gain().range();
  for (const Cluster& cluster : now.fresh_clusters()) {
    if (cluster.distance > range) break;
    const auto is_same = [&](const Tether& focus) {
      return (now.position_of(focus) - cluster.view.focus).norm() < range;
    };
    if (std::ranges::any_of(foreseen_, is_same)) continue;
    const std::vector<Graft> grafts = predict_loops(cluster, visits, now);
    if (grafts.empty()) continue;
    foreseen_.push_back(now.belief.placements().tether(cluster.view.focus));

    std::vector<int> votes;
    for (const Graft& graft : grafts) votes.push_back(votes_for(graft, visits, now));
    const std::optional<size_t> chosen =
        select(votes, now.config.map_samples, now.config.loop_selection);
    const Graft& graft = grafts[chosen.value_or(0)];
    Decision decision{0,
                      "pass_loop",
                      graft.path.back(),
                      cluster.view.volume,
                      chosen_first(votes, chosen.value_or(0)),
                      "the samples leave too little doubt about a predicted loop"};
    if (!chosen) return decision;
    if (!is_drivable(graft, now)) {
      foreseen_.pop_back();
      return std::nullopt;
    }
    decision.action = "predicted_loop";
    decision.reason = "segment " + std::to_string(graft.segments.front()) +
                      " grafted here leads back into the known";
    crossing_ = {{}, decision};
    for (const Vector3& point : graft.path)
      crossing_->path.push_back(now.belief.placements().tether(point));
    break;
  }
  return std::nullopt;
}

// Follows the frontier as it recedes along the predicted path, until it is gone or has turned away.
std::optional<Goal> ActiveChooser::go_on_crossing(Situation& now) {
  if (!crossing_) return std::nullopt;
  const double range = now.frontiers.gain().range();
  for (const Cluster& cluster : now.fresh_clusters()) {
    if (cluster.distance > 2 * range) break;
    const auto is_beside = [&](const Tether& point) {
      return (now.position_of(point) - cluster.view.focus).norm() < now.roadmap.spacing();
    };
    if (std::ranges::none_of(crossing_->path, is_beside)) continue;
    Goal goal = goal_of(cluster.view, now, crossing_->decision.reason);
    goal.decision.action = crossing_->decision.action;
    goal.decision.votes = crossing_->decision.votes;
    return goal;
  }
  return std::nullopt;
}

// The unseen is gone once the sensor reaches across it, but the loop closes only on the old track.
std::optional<ActiveChooser::Revisit> ActiveChooser::revisit_beyond(
    const Crossing& crossing, std::span<const Belief::Visit> visits, const Situation& now) {
  const Vector3 end = now.position_of(crossing.path.back());
  const double range = now.frontiers.gain().range();
  std::optional<Revisit> best;
  double nearest = 2 * range;
  for (const Belief::Visit& visit : visits) {
    for (const Vector3& place : visit.places) {
      const double gap = (place - end).norm();
      if (gap >= nearest) continue;
      const double distance = distance_by_roadmap(place, now);
      if (distance > 4 * range || kLeastShortCut * distance > visit.chain_length) continue;
      nearest = gap;
      best = revisit_of(visit, place, now);
    }
  }
  return best;
}

}  // namespace cenote
