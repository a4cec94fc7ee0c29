// Joining islands by shared landmarks (Slamet and Pfingsthorn, 2006).

#include <algorithm>
#include <map>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/core/internal/rigid_fit.hpp"
#include "cenote/graph/internal/range_factors.hpp"

namespace cenote {
namespace {

struct SharedLandmark : PointPair {
  std::string id;
  double sigma;
};

using SharedLandmarks = std::vector<SharedLandmark>;

SharedLandmarks shared_by(std::span<const Landmark> earlier, std::span<const Landmark> later) {
  SharedLandmarks shared;
  for (const Landmark& one : earlier) {
    const auto other = std::ranges::find(later, one.id, &Landmark::id);
    if (other != later.end())
      shared.push_back(
          {{one.position, other->position}, one.id, std::hypot(one.sigma, other->sigma)});
  }
  return shared;
}

// Each island has drifted on the way from the pivot.
SharedLandmarks agreeing_with(const Pose& move, const Vector3& pivot, SharedLandmarks shared) {
  constexpr double kDriftShare = 0.04;
  std::erase_if(shared, [&](const SharedLandmark& each) {
    return each.gap_under(move) > 4 * each.sigma + kDriftShare * (each.in_target - pivot).norm();
  });
  return shared;
}

SharedLandmarks largest_agreement(const SharedLandmarks& shared) {
  constexpr double kLeastBaseline = 15;  // sigmas, which leaves under 4 degrees of doubt
  constexpr size_t kMostTried = 30;
  SharedLandmarks best;
  for (size_t i = 0; i < std::min(shared.size(), kMostTried); ++i) {
    for (size_t j = 0; j < i; ++j) {
      const Vector3 baseline = shared[i].in_target - shared[j].in_target;
      if (baseline.head<2>().norm() < kLeastBaseline * std::hypot(shared[i].sigma, shared[j].sigma))
        continue;
      const std::array<PointPair, 2> two{shared[i], shared[j]};
      SharedLandmarks agreeing =
          agreeing_with(rigid_fit(two, true), shared[j].in_target + baseline / 2, shared);
      if (agreeing.size() > best.size()) best = std::move(agreeing);
    }
  }
  return best;
}

}  // namespace

std::vector<LandmarkJoin> joins_by(std::span<const LandmarkVisit> visits,
                                   std::span<const Pose> world_from_node, Motion motion) {
  std::map<size_t, std::vector<Landmark>> seen;  // by island
  for (const LandmarkVisit& each : visits)
    seen[each.island].emplace_back(each.seen).position = each.point.in_world(world_from_node);
  for (auto& [island, landmarks] : seen) landmarks = combined(landmarks);

  std::vector<LandmarkJoin> joins;
  for (auto later = seen.begin(); later != seen.end(); ++later) {
    for (auto earlier = seen.begin(); earlier != later; ++earlier) {
      const SharedLandmarks shared = shared_by(earlier->second, later->second);
      const SharedLandmarks agreeing = largest_agreement(shared);
      if (agreeing.size() < 2 || 2 * agreeing.size() <= shared.size()) continue;
      const auto visit_on = [&](size_t island) -> size_t {
        const auto is_it = [&](const LandmarkVisit& each) {
          return each.island == island && each.seen.id == agreeing.front().id;
        };
        return std::ranges::find_if(visits, is_it) - visits.begin();
      };
      const std::vector<PointPair> places(agreeing.begin(), agreeing.end());
      Pose move = rigid_fit(places, true);
      if (motion == Motion::planar) move.translation().z() = 0;
      joins.push_back({visit_on(earlier->first), visit_on(later->first), move,
                       agreeing_with(Pose::Identity(), places[0].in_target, agreeing).size() ==
                           agreeing.size()});
    }
  }
  return joins;
}

}  // namespace cenote
