#pragma once

#include "cenote/filter/internal/sensors/submap.hpp"
#include "cenote/team/internal/sharing/records.hpp"
#include "cenote/team/internal/sharing/team_config.hpp"

namespace cenote::team {

/// A level frame amid some keyframes, whose grid lines up with that of their own frame if it can.
Pose frame_amid(std::span<const Keyframe> keyframes, const Basis& basis);

struct Package {
  SubmapSummary summary;  ///< without its id and its place
  Bytes cells;
};

Package package_of(std::span<const Keyframe> keyframes, const Pose& own_from_submap,
                   const Basis& basis);

}  // namespace cenote::team
