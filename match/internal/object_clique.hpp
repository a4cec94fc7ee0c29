#pragma once

#include "cenote/match/internal/objects.hpp"

namespace cenote {

struct ObjectMatching {
  double place_sigma = 0.12;  ///< m, of one object in one view, along each axis
  double size_sigma = 0.1;    ///< m
  double seconds = 2;         ///< for the whole search
};

/// An object of the target and one of the source, by their numbers.
using ObjectPair = std::pair<size_t, size_t>;

struct ObjectClique {
  std::vector<ObjectPair> pairs;
  bool is_exact = true;  ///< the search ended within its time
};

/// The pairs whose sizes and distances agree best, as the clique of greatest node and edge weight
/// (Boroson, 2022). It holds no mirror image, and none of the `barred` pairs.
ObjectClique heaviest_clique(std::span<const Object> target, std::span<const Object> source,
                             const ObjectMatching& matching,
                             std::span<const ObjectPair> barred = {});

}  // namespace cenote
