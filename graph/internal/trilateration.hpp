#pragma once

#include <optional>
#include <span>

#include "cenote/core/pose.hpp"

namespace cenote {

struct RangeFrom {
  Vector3 place;
  double distance;  ///< m
};

struct Trilateration {
  Vector3 position;
  /// m, along its least sure axis; none if a mirror image fits about as well, or it is vague.
  std::optional<double> sigma;
};

/// The point that fits most of some ranges, of which there must be one. With `height`, that is its
/// z. `least_sigma` (m) is that of a range, unless they scatter more.
Trilateration trilaterate(std::span<const RangeFrom> ranges, double least_sigma,
                          std::optional<double> height);

}  // namespace cenote
