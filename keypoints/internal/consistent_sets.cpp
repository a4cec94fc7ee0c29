#include "cenote/keypoints/internal/consistent_sets.hpp"

#include <tbb/parallel_for.h>
#include <bit>
#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

using PairSet = std::vector<uint64_t>;  // a bit for each pair

int count_in_both(const PairSet& one, const PairSet& other) {
  int count = 0;
  for (size_t word = 0; word < one.size(); ++word) count += std::popcount(one[word] & other[word]);
  return count;
}

// For each pair, those that are as far from it in the target as in the source. Pairs that are close
// together agree under any motion, and say nothing.
std::vector<PairSet> agreeing_pairs(std::span<const PointPair> pairs, double tolerance,
                                    bool stays_level) {
  std::vector<PairSet> agreeing(pairs.size(), PairSet((pairs.size() + 63) / 64));
  tbb::parallel_for(size_t{0}, pairs.size(), [&](size_t i) {
    for (size_t j = 0; j < pairs.size(); ++j) {
      const Vector3 in_target = pairs[i].in_target - pairs[j].in_target;
      const Vector3 in_source = pairs[i].in_source - pairs[j].in_source;
      if (std::abs(in_target.norm() - in_source.norm()) < tolerance &&
          std::min(in_target.norm(), in_source.norm()) > 2 * tolerance &&
          (!stays_level || std::abs(in_target.z() - in_source.z()) < tolerance))
        agreeing[i][j / 64] |= uint64_t{1} << j % 64;
    }
  });
  return agreeing;
}

// Each step takes the pair that leaves the most others to choose from.
std::vector<PointPair> clique_around(size_t seed, std::span<const PointPair> pairs,
                                     std::span<const PairSet> agreeing) {
  std::vector<PointPair> clique{pairs[seed]};
  for (PairSet open = agreeing[seed];;) {
    std::pair<int, size_t> best{-1, 0};
    for (size_t word = 0; word < open.size(); ++word) {
      for (uint64_t bits = open[word]; bits != 0; bits &= bits - 1) {
        const size_t next = 64 * word + std::countr_zero(bits);
        best = std::max(best, {count_in_both(open, agreeing[next]), next});
      }
    }
    if (best.first < 0) return clique;
    clique.push_back(pairs[best.second]);
    std::ranges::transform(open, agreeing[best.second], open.begin(), std::bit_and());
  }
}

}  // namespace

std::vector<ConsistentSet> consistent_sets(std::span<const PointPair> pairs, double tolerance,
                                           bool stays_level) {
  constexpr size_t kSmallestSet = 3;
  const std::vector<PairSet> agreeing = agreeing_pairs(pairs, tolerance, stays_level);
  std::vector<ConsistentSet> sets(pairs.size(), {Pose::Identity()});
  tbb::parallel_for(size_t{0}, pairs.size(), [&](size_t seed) {
    std::vector<PointPair> members = clique_around(seed, pairs, agreeing);
    // A mirror image has the right distances too, and loses its members here.
    for (int round = 0; round < 2 && members.size() >= kSmallestSet; ++round) {
      const Pose pose = rigid_fit(members, stays_level);
      members.clear();
      std::ranges::copy_if(pairs, std::back_inserter(members),
                           [&](const PointPair& each) { return each.gap_under(pose) < tolerance; });
      sets[seed] = {pose, members.size()};
    }
  });
  std::erase_if(sets, [](const ConsistentSet& each) { return each.size < kSmallestSet; });
  std::ranges::stable_sort(sets, std::greater(), &ConsistentSet::size);
  std::vector<ConsistentSet> distinct;
  for (const ConsistentSet& set : sets) {
    const auto is_alike = [&](const ConsistentSet& kept) {
      const Vector6 apart = difference(kept.target_from_source, set.target_from_source);
      return apart.head<3>().norm() < 3 * tolerance && apart.tail<3>().norm() < radians(10);
    };
    if (std::ranges::none_of(distinct, is_alike)) distinct.push_back(set);
  }
  return distinct;
}

}  // namespace cenote
