#include "cenote/planner/internal/goal_search.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/path_shaping.hpp"
#include "cenote/planner/internal/rrt.hpp"

namespace cenote {
namespace {

constexpr size_t kCandidatesKept = 4;
constexpr double kDiscountRate = 0.6;  // 1/s at 2 m/s
constexpr double kLocalReachVoxels = 60;
constexpr double kLongestEdgeVoxels = 12;

void keep_best(std::vector<Candidate>& candidates) {
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::utility);
  candidates.resize(std::min(candidates.size(), kCandidatesKept));
}

}  // namespace

GoalSearch::GoalSearch(const ExplorerConfig& config, double resolution)
    : config_(config), resolution_(resolution), gain_(config, resolution) {}

bool GoalSearch::has_given_up_on(const Vector3& position) const {
  constexpr int kFailuresAllowed = 4;
  return std::ranges::count_if(failures_, [&](const Vector3& failure) {
           return (failure - position).norm() < kBrickSide * resolution_;
         }) >= kFailuresAllowed;
}

double GoalSearch::utility_of(const View& view, double distance, const Vector3& first_leg,
                              const Root& root) const {
  const Vehicle& vehicle = config_.vehicle;
  const Vector3 change = root.velocity.norm() * first_leg.normalized() - root.velocity;
  double time = distance / vehicle.max_speed + change.norm() / vehicle.max_acceleration;
  if (!config_.view.is_all_round()) {
    time = std::max(time, std::abs(wrapped(view.yaw - root.yaw)) / vehicle.max_yaw_rate);
  }
  // A logarithm, since the discount underflows for a distant view.
  return std::log(view.gain) - kDiscountRate * time * vehicle.max_speed / 2;
}

std::vector<Candidate> GoalSearch::nearby(const FreeSpace& space, const Root& root,
                                          Random random) const {
  const Box region = grown(Box(root.position), kLocalReachVoxels * resolution_)
                         .intersection(space.centre_bounds())
                         .intersection(space.map().bounds());
  const std::vector<RrtNode> tree =
      grow_rrt(space, root.position, region, kLongestEdgeVoxels * resolution_,
               config_.rrt_iterations, random);
  std::vector<Candidate> candidates(tree.size());
  tbb::parallel_for(size_t{0}, tree.size(), [&](size_t node) {
    Candidate& candidate = candidates[node];
    candidate.view = gain_.best_view(space.map(), tree[node].position);
    if (candidate.view.gain < config_.min_gain || has_given_up_on(tree[node].position)) return;
    candidate.path = shortened(path_to(tree, node), space);
    const Vector3 first_leg = head_of(candidate.path, 1).back() - root.position;
    candidate.utility = utility_of(candidate.view, length_of(candidate.path), first_leg, root);
  });
  std::erase_if(candidates, [](const Candidate& candidate) { return candidate.path.empty(); });
  keep_best(candidates);
  return candidates;
}

GoalSearch::Distant GoalSearch::anywhere(const FreeSpace& space, const Root& root) {
  constexpr size_t kEnoughToChooseFrom = 40;
  Distant found;
  Wavefront wavefront(space, root.position);
  double horizon = std::numeric_limits<double>::infinity();
  while (const auto place = wavefront.next()) {
    ++found.places;
    if (place->distance > horizon || found.candidates.size() == kEnoughToChooseFrom) break;
    const Voxel voxel = space.map().voxel_at(place->position);
    if (exhausted_.contains(voxel)) continue;
    const View view = gain_.best_view(space.map(), place->position);
    if (view.gain < config_.min_gain) {
      exhausted_.insert(voxel);
    } else if (has_given_up_on(view.position)) {
      ++found.given_up;
    } else {
      horizon = std::min(horizon, place->distance + kLocalReachVoxels * resolution_);
      found.candidates.push_back({view, wavefront.path_to(place->id),
                                  utility_of(view, place->distance, root.velocity, root)});
    }
  }
  keep_best(found.candidates);
  for (Candidate& candidate : found.candidates) candidate.path = shortened(candidate.path, space);
  return found;
}

}  // namespace cenote
