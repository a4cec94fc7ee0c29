#pragma once

#include "cenote/core/frame.hpp"
#include "cenote/filter/filter_config.hpp"

namespace cenote {

/// Levels a 2D laser's scan, and drops the beams that a tilt may have sent into the ground or the
/// ceiling, where they would draw walls. `up` is along the body's axes. `believed_up` is the same
/// for the pose at which the scan will be mapped. Other scans come back as they are.
Scan levelled(Scan scan, const Pose& body_from_sensor, const Vector3& up,
              const Vector3& believed_up, const FilterConfig& config);

}  // namespace cenote
