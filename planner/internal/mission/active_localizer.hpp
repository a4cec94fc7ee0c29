#pragma once

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/localization/localizer.hpp"
#include "cenote/filter/internal/sensors/sonar_outlier_filter.hpp"
#include "cenote/planner/explorer.hpp"
#include "cenote/planner/internal/control/hover_follower.hpp"

namespace cenote {

enum class HeadingChoice {
  discriminative,  ///< where the hypotheses would measure the most different ranges
  constant,        ///< a baseline: straight on for as long as that is safe
  random,          ///< a baseline
};

/// Active localisation: moves in straight legs along eight headings until the localiser converges.
/// It steers by odometry. A leg must be free in the prior map for every hypothesis, or else in what
/// the robot has seen for itself. A wheeled vehicle only looks from where it stands.
class ActiveLocalizer {
 public:
  /// `resolution` (m) is that of the robot's own map. A leg is 60 of those voxels.
  ActiveLocalizer(Octree prior, const ExplorerConfig& config, double resolution,
                  HeadingChoice choice, uint64_t seed);

  /// Call after each `Localizer::update`. Returns nothing once the robot is at rest, and has either
  /// converged or tried for long enough.
  std::optional<VelocityCommand> plan(const Frame& frame, const Localizer& localizer,
                                      double period);
  const std::vector<Decision>& decisions() const { return decisions_; }

 private:
  struct Leg {
    Vector3 direction;  // in the odometry's frame
    double length = 0;  // m that are safe
    double worth = 0;
  };

  void observe(const Frame& frame);
  void choose(const Frame& frame, const Localizer& localizer);
  double safe_length(const Vector3& direction, const std::vector<Pose>& priors_from_odometry) const;
  double disagreement(const Frame& frame, const Vector3& direction,
                      const std::vector<Pose>& priors_from_odometry) const;

  Octree prior_;
  ExplorerConfig config_;
  HeadingChoice choice_;
  Random random_;
  double clearance_;  // m
  Octree seen_;       // on this leg and the last, since the odometry drifts
  Octree seen_on_this_leg_;
  SonarOutlierFilter gate_;
  std::optional<HoverFollower> follower_;
  size_t heading_ = 0;
  double waiting_ = 0;  // s left to turn on the spot
  std::vector<Decision> decisions_;
};

}  // namespace cenote
