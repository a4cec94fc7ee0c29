#include "cenote/keypoints/internal/keypoint_matcher.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <set>
#include "cenote/keypoints/internal/consistent_sets.hpp"
#include "cenote/keypoints/internal/features.hpp"
#include "cenote/match/internal/map_pair.hpp"

namespace cenote {
namespace {

constexpr size_t kFewestPairs = 5;

std::vector<size_t> likest(const Feature& feature, std::span<const Feature> others) {
  constexpr size_t kPartners = 3;
  std::vector<std::pair<float, size_t>> ranked;
  for (const Feature& other : others)
    ranked.emplace_back((feature.descriptor - other.descriptor).squaredNorm(), ranked.size());
  std::ranges::sort(ranked);
  std::vector<size_t> numbers(std::min(ranked.size(), kPartners));
  for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = ranked[i].second;
  return numbers;
}

std::vector<PointPair> alike_pairs(std::span<const Feature> target,
                                   std::span<const Feature> source) {
  std::set<std::pair<size_t, size_t>> chosen;
  for (size_t i = 0; i < target.size(); ++i) {
    for (const size_t j : likest(target[i], source)) chosen.emplace(i, j);
  }
  for (size_t j = 0; j < source.size(); ++j) {
    for (const size_t i : likest(source[j], target)) chosen.emplace(i, j);
  }
  std::vector<PointPair> pairs;
  for (const auto& [i, j] : chosen) pairs.push_back({target[i].position, source[j].position});
  return pairs;
}

// Ground and a wall fit in many places. A match that has hardly more pairs behind it than a
// middling set has by chance must fit the surfaces all the better.
bool is_borne_out(const MapMatch& match, std::span<const PointPair> pairs,
                  std::span<const ConsistentSet> sets, double tolerance) {
  constexpr size_t kMiddlingRank = 10;
  constexpr double kLittleConflict = 0.05;
  const size_t chance = sets.size() > kMiddlingRank ? sets[kMiddlingRank].size : 0;
  const size_t support = std::ranges::count_if(pairs, [&](const PointPair& each) {
    return each.gap_under(match.alignment.map_from_scan) < tolerance;
  });
  return support >= kFewestPairs &&
         (2 * support >= 3 * chance || match.overlap.conflict_ratio() <= kLittleConflict);
}

}  // namespace

MapMatch match_by_keypoints(const MatchInput& target, const MatchInput& source, Detector detector,
                            Motion motion) {
  constexpr double kToleranceVoxels = 3;
  constexpr size_t kSetsTried = 8;
  const double voxel = target.map.resolution();
  std::array<std::vector<Feature>, 2> features;
  tbb::parallel_invoke([&] { features[0] = features_of(target, detector); },
                       [&] { features[1] = features_of(source, detector); });
  if (std::min(features[0].size(), features[1].size()) < kFewestPairs)
    return {{}, {}, "too few keypoints"};
  const std::vector<PointPair> pairs = alike_pairs(features[0], features[1]);
  const double tolerance = kToleranceVoxels * voxel;
  std::vector<ConsistentSet> sets = consistent_sets(pairs, tolerance, motion != Motion::free);
  std::erase_if(sets, [](const ConsistentSet& each) { return each.size < kFewestPairs; });
  if (sets.empty()) return {{}, {}, "too few keypoints agree"};

  const MapPair pair(target.map, source.map, Pose::Identity(), motion);
  std::vector<MapMatch> found(std::min(sets.size(), kSetsTried));
  tbb::parallel_for(size_t{0}, found.size(), [&](size_t i) {
    found[i] = pair.refined(as_allowed_by(motion, sets[i].target_from_source), 500);
  });
  MapMatch best = best_of(std::move(found), pair, voxel).front();
  if (best.is_accepted() && !is_borne_out(best, pairs, sets, tolerance))
    best.refusal = "too few keypoints agree where the surfaces fit";
  return best;
}

}  // namespace cenote
