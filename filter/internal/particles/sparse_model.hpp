#pragma once

#include "cenote/filter/internal/particles/mapping_filter.hpp"

namespace cenote {

/// For scans with too few hits to be matched alone. Each particle calibrates the odometry by its
/// own path, corrects that by its own map and draws from the result, as in FastSLAM 2.0. Only the
/// scans that follow show which draws were right.
class SparseModel : public ScanModel {
 public:
  /// `odometry` lasts from scan to scan, and is given this step.
  SparseModel(std::shared_ptr<const Observation> observation, Step step, OdometryTerms& odometry)
      : ScanModel(std::move(observation)), step_(std::move(step)), odometry_(odometry) {}

  std::optional<Step> propose(MappingFilter& filter) override;
  KeyframeError weigh(MappingFilter& filter, const TimeBudget& budget) override;
  void insert(Particle& particle) const override;

 private:
  Step step_;
  OdometryTerms& odometry_;
};

}  // namespace cenote
