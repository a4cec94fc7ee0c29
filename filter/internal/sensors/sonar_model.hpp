#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// How well a map explains a sonar's ranges.
struct SonarFit {
  double log_likelihood = 0;
  int known = 0;    ///< beams that the map has something to say about
  int inliers = 0;  ///< of those, the ones that it explains

  struct Beam {
    enum class Source { nothing, cast, surface } source = Source::nothing;
    double log_likelihood = 0;
    bool is_on_level_ground = false;
  };
  std::vector<Beam> beams = {};
};

/// As many of the hits as are worth casting for every particle.
Scan for_weighing(const Scan& scan);

/// Takes each beam's end from the sub-voxel `surfaces` where there are any, and otherwise casts it
/// in `evidence`. Any beam may be an outlier, and one that meets nothing counts neither way.
/// `sigma` (m) is a range's.
SonarFit fit_of(const Octree& surfaces, const Octree& evidence, const Scan& scan,
                const Pose& map_from_sensor, double sigma, std::span<const float> cast_ranges = {});

/// The log-likelihoods of maps that cover different places. A beam counts at most as it does on
/// average in those that know it best, or else particles would cling to their maps or run from
/// them. If the depth is known, level ground is left out, since only its noise tells places apart.
std::vector<double> compared_log_likelihoods(std::span<const SonarFit> fits, bool is_depth_known);

/// The casts of many particles, made at once if there is a GPU for that.
class BatchedCasts {
 public:
  BatchedCasts(const Octree& evidence, const Scan& scan, std::vector<Pose> map_from_bodies,
               const Pose& body_from_sensor);

  /// One particle's ranges, for `fit_of`. Without a GPU there are none, and that casts for itself.
  std::span<const float> of(size_t particle) const {
    return ranges_.empty() ? std::span<const float>()
                           : std::span(ranges_).subspan(particle * beams_, beams_);
  }

 private:
  size_t beams_;
  std::vector<float> ranges_;
};

/// The beams that end where the map is not yet sure. Leaving out the others locks what is well
/// known, so that it does not drift along with the robot.
Scan novel_part(Scan scan, const Octree& map, const Pose& map_from_sensor);

/// Zero for a pose right at the fix. A fix too may be an outlier.
double log_likelihood_of(const PositionFix& fix, const Pose& map_from_body);

}  // namespace cenote
