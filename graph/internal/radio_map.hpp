#pragma once

#include <map>

#include "cenote/core/internal/readings.hpp"
#include "cenote/graph/internal/reading_factors.hpp"

namespace cenote {

/// The variables that ranges bring into a graph: one scale for all, a bias and a noise for each
/// other radio, and the place of each anchor that has not been surveyed.
class RadioMap {
 public:
  /// A range, and the antenna that took it.
  struct Taken {
    GraphPoint antenna;
    RadioRange range;
  };

  Factor factor_of(const Taken& taken, const FactorPoint& other, PoseGraph& graph);
  /// Where an anchor is, if it has been placed.
  std::optional<FactorPoint> anchor(const std::string& name) const;
  /// Places the anchor of some ranges, if they leave no doubt. Returns its sigma (m) then.
  std::optional<double> try_to_place(std::span<const Taken> ranges, PoseGraph& graph);
  void move_anchors(const Pose& new_from_old, PoseGraph& graph);

  /// Adds the anchors and the calibration.
  void report(const PoseGraph& graph, ReadingResults& results) const;
  /// Load the graph first.
  void archive(Archive& archive, const PoseGraph& graph);

 private:
  struct Anchor {
    FactorPoint place;
    double sigma = 0;  // m, when it was placed
  };

  std::map<std::string, RangeCalibration> calibrations_;
  std::map<std::string, Anchor> anchors_;
};

RangeVerdict verdict_on(const RadioRange& range, const Factor& factor, const PoseGraph& graph);
FixVerdict verdict_on(const PositionFix& fix, const Factor& factor, const PoseGraph& graph);

}  // namespace cenote
