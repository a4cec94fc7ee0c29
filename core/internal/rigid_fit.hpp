#pragma once

#include <span>
#include "cenote/core/pose.hpp"

namespace cenote {

/// One point, as each of two frames has it.
struct PointPair {
  Vector3 in_target;
  Vector3 in_source;

  double gap_under(const Pose& target_from_source) const {
    return (target_from_source * in_source - in_target).norm();
  }
};

/// The `target_from_source` that makes the squared gaps least. It is never a reflection, and with
/// `stays_level` it turns only about z.
Pose rigid_fit(std::span<const PointPair> pairs, bool stays_level);

/// A level fit that up to half of the pairs cannot spoil, by least median of gaps. There must be a
/// pair.
Pose robust_level_fit(std::span<const PointPair> pairs);

/// Without its tilt and its height, where `motion` does not estimate those.
Pose as_allowed_by(Motion motion, const Pose& pose);

}  // namespace cenote
