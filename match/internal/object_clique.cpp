#include "cenote/match/internal/object_clique.hpp"

#include <utility>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/stopwatch.hpp"

namespace cenote {
namespace {

constexpr double kFullWeight = 9;  // so that it falls to nothing at three sigmas

// Branch and bound. A clique takes at most one of each source object's pairs.
class CliqueSearch {
 public:
  CliqueSearch(std::span<const Object> target, std::span<const Object> source,
               const ObjectMatching& matching)
      : target_(target), source_(source), matching_(matching) {}

  ObjectClique run(std::span<const ObjectPair> barred) {
    std::vector<Candidate> all;
    for (size_t j = 0; j < source_.size(); ++j) {
      for (size_t i = 0; i < target_.size(); ++i) {
        const double weight = kFullWeight - square(target_[i].size - source_[j].size) /
                                                (2 * square(matching_.size_sigma));
        if (weight > 0 && std::ranges::count(barred, ObjectPair(i, j)) == 0)
          all.push_back({{i, j}, weight});
      }
    }
    extend(all, 0);
    return best_;
  }

 private:
  struct Candidate {
    ObjectPair pair;
    double gain;  // its own weight, and that of its edges to the clique so far
  };

  double edge_weight(const ObjectPair& one, const ObjectPair& other) const {
    if (one.first == other.first || one.second == other.second) return 0;
    const double in_target = (target_[one.first].place - target_[other.first].place).norm();
    const double in_source = (source_[one.second].place - source_[other.second].place).norm();
    return kFullWeight - square((in_target - in_source) / (2 * matching_.place_sigma));
  }

  // Whether the third lies clearly left of the other two in one view, and right in the other.
  bool is_mirrored(const ObjectPair& a, const ObjectPair& b, const ObjectPair& c) const {
    const auto leftness = [](const Object& from, const Object& to, const Object& third) {
      const Eigen::Vector2d side = to.place - from.place;
      const Eigen::Vector2d arm = third.place - from.place;
      const double longest = std::max({side.norm(), arm.norm(), (side - arm).norm(), 1e-9});
      return (side.x() * arm.y() - side.y() * arm.x()) / longest;
    };
    return leftness(target_[a.first], target_[b.first], target_[c.first]) *
               leftness(source_[a.second], source_[b.second], source_[c.second]) <
           -square(3 * matching_.place_sigma);
  }

  // For each candidate, the most that it and those after it can add.
  static std::vector<double> bounds_for(std::span<const Candidate> candidates) {
    std::vector<double> bounds(candidates.size());
    double of_later_objects = 0;
    double of_this_object = 0;
    double later_objects = 0;
    for (size_t i = candidates.size(); i-- > 0;) {
      if (i + 1 < candidates.size() && candidates[i].pair.second != candidates[i + 1].pair.second) {
        of_later_objects += std::exchange(of_this_object, 0);
        ++later_objects;
      }
      of_this_object = std::max(of_this_object, candidates[i].gain + kFullWeight * later_objects);
      bounds[i] = of_later_objects + of_this_object;
    }
    return bounds;
  }

  void extend(std::span<const Candidate> candidates, double weight) {
    if (weight > best_weight_) std::tie(best_weight_, best_.pairs) = std::pair(weight, clique_);
    const std::vector<double> bounds = bounds_for(candidates);
    for (size_t i = 0; i < candidates.size() && weight + bounds[i] > best_weight_; ++i) {
      best_.is_exact = best_.is_exact && watch_.seconds() < matching_.seconds;
      if (!best_.is_exact) return;
      const ObjectPair& chosen = candidates[i].pair;
      std::vector<Candidate> rest;
      for (const Candidate& other : candidates.subspan(i + 1)) {
        const double edge = edge_weight(chosen, other.pair);
        const auto mirrors = [&](const ObjectPair& earlier) {
          return is_mirrored(earlier, chosen, other.pair);
        };
        if (edge > 0 && std::ranges::none_of(clique_, mirrors))
          rest.push_back({other.pair, other.gain + edge});
      }
      clique_.push_back(chosen);
      extend(rest, weight + candidates[i].gain);
      clique_.pop_back();
    }
  }

  std::span<const Object> target_;
  std::span<const Object> source_;
  ObjectMatching matching_;
  Stopwatch watch_;
  std::vector<ObjectPair> clique_;
  ObjectClique best_;
  double best_weight_ = 0;
};

}  // namespace

ObjectClique heaviest_clique(std::span<const Object> target, std::span<const Object> source,
                             const ObjectMatching& matching, std::span<const ObjectPair> barred) {
  return CliqueSearch(target, source, matching).run(barred);
}

}  // namespace cenote
