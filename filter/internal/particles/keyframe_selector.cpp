#include "cenote/filter/internal/particles/keyframe_selector.hpp"

#include <algorithm>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/particles/config.hpp"

namespace cenote {

// A robot with several sensors takes a keyframe of each at every place.
bool KeyframeSelector::select(const Observation& observation, const Pose& map_from_body,
                              const Step& step, double resolution) {
  if (step.covariance) {
    inertial_drift_ +=
        along_body_axes(step.covariance->growth, step.motion * map_from_body.inverse());
  } else {
    odometry_variance_ += step.sigma.cwiseAbs2();
  }
  const auto is_same_sensor = [&](const Pose& mount) {
    const Pose offset = mount.inverse() * observation.body_from_sensor;
    return offset.translation().norm() < 2 * resolution &&
           angle_of(offset) <= radians(config_.keyframe_degrees);
  };
  const auto scan = observation.scan.read();
  const bool is_new_place =
      !last_ || (has_moved_on(observation, map_from_body, resolution) &&
                 !(step.covariance && is_bridged(observation, map_from_body, resolution)));
  const bool is_empty = last_ && scan->hits.empty() && scan->no_returns.empty();
  if (is_empty || (!is_new_place && std::ranges::any_of(mounts_, is_same_sensor))) {
    ++scans_since_;
    return false;
  }
  if (is_new_place) mounts_.clear();
  mounts_.push_back(observation.body_from_sensor);
  return true;
}

void KeyframeSelector::note_keyframe(const Pose& map_from_body) {
  last_ = map_from_body;
  scans_since_ = 0;
  odometry_variance_.setZero();
  inertial_drift_.setZero();
}

PosePrior KeyframeSelector::drift() const {
  if (inertial_drift_.isZero(0)) return {Pose::Identity(), odometry_variance_.cwiseSqrt()};
  const Vector6 least = shift_and_turn(1e-8, 1e-10);  // keeps it invertible
  return PosePrior::with_covariance(
      Pose::Identity(), inertial_drift_ + Matrix6((odometry_variance_ + least).asDiagonal()));
}

Vector3 KeyframeSelector::travel_to(const Pose& map_from_body) const {
  return map_from_body.translation() - last_.value_or(map_from_body).translation();
}

bool KeyframeSelector::is_bridged(const Observation& observation, const Pose& map_from_body,
                                  double resolution) const {
  return scans_since_ < kKeyframes.bridged_scans &&
         (map_from_body.translation() - last_->translation()).norm() <
             kKeyframes.bridged_spacings * config_.keyframe_voxels * resolution &&
         !is_narrow(observation.for_matching(100));
}

bool KeyframeSelector::has_moved_on(const Observation& observation, const Pose& map_from_body,
                                    double resolution) const {
  const Pose moved = last_->inverse() * map_from_body;
  const auto hits = static_cast<double>(observation.scan.hit_count());
  const double spacing = std::min(std::clamp(hits / kKeyframes.hits_in_a_full_scan, 0.6, 1.0),
                                  observation.share_of_view);
  return scans_since_ >= kKeyframes.most_scans_between ||
         moved.translation().norm() >= spacing * config_.keyframe_voxels * resolution ||
         angle_of(moved) >= spacing * radians(config_.keyframe_degrees);
}

}  // namespace cenote
