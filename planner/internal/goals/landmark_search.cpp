#include "cenote/planner/internal/goals/landmark_search.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"
#include "cenote/planner/internal/goals/config.hpp"

namespace cenote {
namespace {

constexpr const char* kIdentify = "identify";

// A landmark stands on a surface, so a line to it may end a little short.
bool shows(const Octree& map, const Vector3& from, const Vector3& target, double sigma) {
  const Vector3 line = target - from;
  const double clear = line.norm() - 3 * map.resolution() - 2 * sigma;
  return clear <= 0 || map.is_clear(from, from + clear * line.normalized(), 0, Unknown::passes);
}

// The nearest place to the target that shows it, with the length of the way there.
std::optional<std::pair<Vector3, double>> vantage_on(const Vector3& target, double sigma,
                                                     PlanningContext& context) {
  const Roadmap& roadmap = context.roadmap;
  const auto gap_of = [&](const Vector3& place) { return (place - target).norm(); };
  std::vector<size_t> nodes =
      roadmap.near(target, kLandmarkSearch.spacings_searched * roadmap.spacing());
  std::erase_if(nodes, [&](size_t node) {
    return context.routes.distance_to(node) == kUnreachable ||
           !shows(context.map(), roadmap.position_of(node), target, sigma);
  });
  if (nodes.empty()) return std::nullopt;
  const size_t node =
      std::ranges::min(nodes, {}, [&](size_t each) { return gap_of(roadmap.position_of(each)); });
  Vector3 best = roadmap.position_of(node);
  for (const Reach::ReachablePoint& reachable :
       context.navigator.reach(best, roadmap.spacing(), {}).points) {
    if (reachable.room >= kLandmarkSearch.least_room && gap_of(reachable.position) < gap_of(best) &&
        shows(context.map(), reachable.position, target, sigma))
      best = reachable.position;
  }
  return std::pair(best, context.routes.distance_to(node));
}

}  // namespace

bool LandmarkSearch::is_own(const std::optional<Goal>& goal) {
  return goal && goal->decision.action == kIdentify;
}

bool LandmarkSearch::note(std::span<const Sighting> sightings, const Placements& placements) {
  bool has_news = false;
  for (const Sighting& seen : sightings) {
    bool is_known = false;
    for (Target& each : targets_) {
      if ((placements.position_of(each.place) - seen.position).norm() >
          kLandmarkSearch.drift + 4 * std::hypot(each.sigma, seen.sigma))
        continue;
      is_known = true;
      if (seen.sigma < each.sigma) {
        each.place = placements.anchored(seen.position);
        each.sigma = seen.sigma;
      }
      if (!seen.id.empty() && std::exchange(each.is_open, false)) has_news = true;
    }
    if (is_known) continue;
    targets_.push_back({placements.anchored(seen.position), seen.sigma, 0, seen.id.empty()});
    has_news = has_news || seen.id.empty();
  }
  return has_news;
}

std::optional<Goal> LandmarkSearch::choose(PlanningContext& context,
                                           const std::optional<Goal>& current, double time) {
  if (is_own(current) && pursued_ < targets_.size()) {
    bool& is_open = targets_[pursued_].is_open;
    is_open = is_open && time < deadline_;
    if (is_open) return current;
  }
  std::optional<std::pair<Vector3, double>> nearest;
  for (size_t i = 0; i < targets_.size(); ++i) {
    const Target& each = targets_[i];
    if (!each.is_open || each.approaches >= kLandmarkSearch.most_approaches) continue;
    const auto vantage = vantage_on(context.position_of(each.place), each.sigma, context);
    if (!vantage || (nearest && nearest->second <= vantage->second)) continue;
    nearest = vantage;
    pursued_ = i;
  }
  if (!nearest) return std::nullopt;
  const auto& [place, way] = *nearest;
  ++targets_[pursued_].approaches;
  deadline_ = time + kLandmarkSearch.spare_seconds + 3 * way / context.config.vehicle.max_speed;
  Goal goal =
      goal_at(place, context, kIdentify, "something was sighted, too far off to be identified");
  const Vector3 target = context.position_of(targets_[pursued_].place);
  if (!context.config.view.is_all_round())
    goal.view = View{place, std::atan2(target.y() - place.y(), target.x() - place.x())};
  return goal;
}

void LandmarkSearch::archive(Archive& archive) {
  archive.each(targets_, [&](Target& each) {
    archive(each.place, each.sigma, each.approaches, each.is_open);
  });
  archive(pursued_, deadline_);
}

}  // namespace cenote
