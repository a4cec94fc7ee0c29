#pragma once

#include "cenote/match/internal/correlative_search.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// A shift along the target's x, y and z (m), and a turn about its z through the source's origin.
using Offset = Eigen::Vector4d;

Pose offset_by(const Pose& guess, const Offset& offset);

/// How likely each offset from a guess is, on a lattice.
struct Correlation {
  struct Sample {
    Offset offset;
    double likelihood;  ///< as a share of the best's
  };

  Offset step = Offset::Ones();
  std::vector<Sample> samples;  ///< best first, without those that are all but ruled out
};

/// Scores every offset in the window by how well the source's points lie on the target's surfaces,
/// `target_cells`, divided by how many of them the target knows about. That division leaves no pull
/// towards the greatest overlap, so a corridor gives a flat ridge (Reid, 2016).
Correlation correlate(const Octree& target, std::span<const Vector3> target_cells,
                      std::span<const Point> source, const Pose& guess, const SearchWindow& window);

}  // namespace cenote
