#pragma once

#include "cenote/filter/internal/odometry/fix_filter.hpp"
#include "cenote/filter/internal/particles/mapping_filter.hpp"

namespace cenote {

/// For a sonar, whose beams are too few to match. Each particle draws its own step, and is weighed
/// by casting the beams.
class CastingModel : public ScanModel {
 public:
  CastingModel(std::shared_ptr<const Observation> observation, Step step,
               std::optional<FixCorrection> fix)
      : ScanModel(std::move(observation)), step_(std::move(step)), fix_(std::move(fix)) {}

  std::optional<Step> propose(MappingFilter& filter) override;
  KeyframeError weigh(MappingFilter& filter, const TimeBudget& budget) override;
  void insert(Particle& particle) const override;

 private:
  Step step_;
  std::optional<FixCorrection> fix_;
  Points novel_hits_;
};

}  // namespace cenote
