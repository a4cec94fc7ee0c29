#pragma once

#include <span>

#include "cenote/core/frame.hpp"
#include "cenote/filter/filter_config.hpp"

namespace cenote {

struct SlamConfig {
  uint64_t seed = 0;
  double resolution = 0;         ///< m; 0 chooses it from the scans
  double max_range = 0;          ///< m; 0 chooses it from the scans
  std::optional<Motion> motion;  ///< planar for flat scans and otherwise free, if not given
  FilterConfig filter;
  double segment_drift_voxels = 5;  ///< modelled odometry drift at which a segment ends
  double sample_range_voxels = 50;  ///< how far beams reach in map samples
};

/// Fills in whatever `config` leaves to be chosen, from a few frames of the log.
SlamConfig with_defaults_from(SlamConfig config, std::span<const Frame> frames);

}  // namespace cenote
