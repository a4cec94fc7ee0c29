#include "cenote/filter/internal/localization/scan_odometry.hpp"

#include <utility>
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/localization/config.hpp"

namespace cenote {
namespace {

FilterConfig with_one_particle(FilterConfig config) {
  config.particles = config.most_particles = 1;
  config.adaptive = false;
  config.time_budget_ms = 0;
  return config;
}

}  // namespace

ScanOdometry::ScanOdometry(const LocalizerConfig& config, double resolution)
    : config_(config),
      resolution_(resolution),
      model_(config.filter, config.motion, resolution),
      filter_(with_one_particle(config.filter), config.seed),
      front_end_({.resolution = resolution,
                  .max_range = config.max_range,
                  .is_corrected = true,
                  .motion = config.motion,
                  .filter = config.filter}) {}

bool ScanOdometry::update(const Frame& frame) {
  if (scans_ == 0) {
    latest_.map_from_body = start_pose_of(frame, config_.motion);
    forget();
  }
  const PreparedFrame prepared = front_end_.prepare(frame, scans_++, latest_.map_from_body);
  latest_.observation = prepared.observation;
  const InitialMatch initial =
      initial_match(filter_, model_.step_for(prepared.motion, last_motion_), *latest_.observation);
  last_motion_ = initial.motion();
  front_end_.correct(initial.step, last_motion_, initial.information());
  is_continuous_ =
      initial.alignment.inlier_share > std::max(0.6 * initial.alignment.paired_share, 0.2) &&
      !initial.alignment.information.isZero(0);
  MatchingModel scan_model(latest_.observation, initial);
  const Estimate estimate = filter_.update(scan_model);
  latest_.map_from_body = estimate.map_from_body;
  if (!estimate.is_keyframe) return false;
  recent_.push_back(latest_);
  if (recent_.size() > kPlaceSearch.most_keyframes) {
    recent_.erase(recent_.begin(), recent_.begin() + kPlaceSearch.dropped_at_once);
    filter_.restart({{recent_surfaces()}}, latest_.map_from_body);
  }
  return true;
}

void ScanOdometry::forget() {
  recent_.clear();
  last_motion_ = Pose::Identity();
  filter_.keyframes().forget();
  filter_.restart({{Octree(resolution_)}}, latest_.map_from_body);
}

Octree ScanOdometry::recent_surfaces() const {
  Octree surfaces(resolution_);
  for (const Keyframe& each : recent_)
    surfaces.insert_surface(each.observation->scan.read()->hits, each.map_from_sensor());
  return surfaces;
}

}  // namespace cenote
