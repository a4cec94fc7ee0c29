#include "cenote/segslam/internal/submaps/segmentation.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/match/internal/scan_matcher.hpp"
#include "cenote/segslam/internal/submaps/config.hpp"

namespace cenote {

void Segmenter::add_step(const Pose& step) {
  drift_voxels_ +=
      config_.filter.translation_noise * step.translation().norm() / config_.resolution +
      config_.filter.rotation_noise * angle_of(step) * kSegmenter.lever_voxels;
}

bool Segmenter::wants_cut(double views, const Octree& map, std::span<const Keyframe> ahead) {
  if (config_.method != Method::segslam) return false;
  const double drift = drift_voxels_ / config_.segment_drift_voxels;
  if (views >= kSegmenter.most_views) return true;
  if (config_.segmentation == Segmentation::motion_error || ahead.empty()) return drift >= 1;

  // Between half and twice the usual size, cut where the view is about to change, as at a door.
  const double score = predictive_score(map, ahead);
  best_score_ = std::max(best_score_, score);
  return drift >= 2 || (drift >= 0.5 && score < kSegmenter.sharp_drop * best_score_);
}

double predictive_score(const Octree& map, std::span<const Keyframe> scans) {
  double explained = 0;
  double total = 0;
  for (const Keyframe& scan : scans) {
    const bool upright =
        is_flat(scan.observation->for_matching(kSegmenter.points_in_a_scan).points);
    for (const Point& hit :
         strided(scan.observation->scan.read()->hits, kSegmenter.points_in_a_scan)) {
      const Vector3 point = scan.map_from_sensor() * hit.cast<double>();
      const LocalShape shape = local_shape(map, point, {4, 4, upright});
      const double offset = shape.planes[0].normal.dot(point - shape.planes[0].point);
      if (shape.count > 0)
        explained += std::exp(-square(offset / (kSegmenter.sigma_voxels * map.resolution())) / 2);
      total += 1;
    }
  }
  return total > 0 ? explained / total : 0;
}

}  // namespace cenote
