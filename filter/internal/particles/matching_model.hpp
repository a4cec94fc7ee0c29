#pragma once

#include "cenote/filter/internal/particles/mapping_filter.hpp"
#include "cenote/match/internal/scan_matcher.hpp"
#include "cenote/octree/internal/surface_stamp.hpp"

namespace cenote {

Vector6 standard_normal(Random random);

/// The heaviest particle's thorough match of a scan, which all the others start from.
struct InitialMatch {
  Step step;
  PosePrior prior;
  Alignment alignment;

  /// The step as the scan has corrected it.
  Pose motion() const;
  /// What the scan says of it, along the axes of the body before the step.
  Matrix6 information() const { return along_body_axes(alignment.information, before()); }
  /// Takes the step as it was given, and nothing from the scan.
  void fall_back();
  /// Where the step began.
  Pose before() const { return prior.pose * step.motion.inverse(); }
};

InitialMatch initial_match(const MappingFilter& filter, const Step& step,
                           const Observation& observation);

/// For dense scans. All particles follow the initial match, and at a keyframe each refines its pose
/// against its own map. While the scans hold the pose in every direction, one particle is enough.
class MatchingModel : public ScanModel {
 public:
  MatchingModel(std::shared_ptr<const Observation> observation, InitialMatch initial)
      : ScanModel(std::move(observation)), initial_(std::move(initial)) {}

  std::optional<Step> propose(MappingFilter& filter) override;
  KeyframeError weigh(MappingFilter& filter, const TimeBudget& budget) override;
  void insert(Particle& particle) const override;

 private:
  bool is_one_sharp_peak(MappingFilter& filter, const KeyframeError& error) const;
  void refine_and_weigh(MappingFilter& filter, const PosePrior& drift, const KeyframeError& error,
                        const TimeBudget& budget) const;

  InitialMatch initial_;
  std::optional<SurfaceStamp> stamp_;  // if there are several particles
};

}  // namespace cenote
