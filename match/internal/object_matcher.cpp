#include "cenote/match/internal/object_matcher.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/rigid_fit.hpp"
#include "cenote/match/internal/map_pair.hpp"

namespace cenote {
namespace {

constexpr size_t kFewestObjects = 5;
constexpr size_t kMostObjects = 150;

std::span<const Object> best_seen(const ObjectView& view) {
  return std::span(view.objects).first(std::min(view.objects.size(), kMostObjects));
}

std::vector<PointPair> places_of(std::span<const ObjectPair> pairs, const ObjectView& target,
                                 const ObjectView& source) {
  const auto on_ground = [](const Object& each) {
    return Vector3(each.place.x(), each.place.y(), 0);
  };
  std::vector<PointPair> places;
  for (const auto& [i, j] : pairs)
    places.push_back({on_ground(target.objects[i]), on_ground(source.objects[j])});
  return places;
}

}  // namespace

ObjectMatch match_objects(const ObjectView& target, const ObjectView& source,
                          const ObjectMatching& matching) {
  if (std::min(target.objects.size(), source.objects.size()) < kFewestObjects)
    return {{},
            Pose::Identity(),
            "too few objects: " + std::to_string(source.objects.size()) + " in the source and " +
                std::to_string(target.objects.size()) + " in the target, where each needs five"};
  ObjectMatching each = matching;
  each.seconds /= 2;
  const ObjectClique best = heaviest_clique(best_seen(target), best_seen(source), each);
  // The runner-up shows how many objects agree by chance in a field as dense as this.
  const ObjectClique rival =
      heaviest_clique(best_seen(target), best_seen(source), each, best.pairs);
  ObjectMatch match{best.pairs};
  if (!best.is_exact || !rival.is_exact) {
    match.refusal = "the search for a group of objects ran out of time";
  } else if (best.pairs.size() < kFewestObjects) {
    match.refusal =
        "too few objects agree: " + std::to_string(best.pairs.size()) + ", where it takes five";
  } else if (best.pairs.size() < rival.pairs.size() + 2) {
    match.refusal = "no group of objects agrees clearly better than another";
  } else {
    match.target_from_source = target.own_from_ground *
                               rigid_fit(places_of(best.pairs, target, source), true) *
                               source.own_from_ground.inverse();
  }
  return match;
}

MapMatch match_by_objects(const MatchInput& target, const MatchInput& source,
                          const ObjectMatching& matching, Motion motion) {
  const ObjectView in_target = objects_in(target.points);
  const ObjectView in_source = objects_in(source.points);
  const ObjectMatch found = match_objects(in_target, in_source, matching);
  if (!found.refusal.empty()) return {{}, {}, found.refusal};
  const MapPair pair(target.map, source.map, found.target_from_source, motion);
  MapMatch match = pair.refined(as_allowed_by(motion, found.target_from_source), kThoroughPoints);
  const Pose& refined = match.alignment.map_from_scan;
  const Pose on_ground = in_target.own_from_ground.inverse() * refined * in_source.own_from_ground;
  const std::vector<PointPair> places = places_of(found.pairs, in_target, in_source);
  const auto is_torn = [&](const PointPair& each) {
    return each.gap_under(on_ground) > 6 * matching.place_sigma;
  };
  const bool holds = 2 * std::ranges::count_if(places, is_torn) < std::ssize(places);
  match.refusal = holds ? "" : "the objects agree, but the surfaces lead elsewhere";
  return match;
}

}  // namespace cenote
