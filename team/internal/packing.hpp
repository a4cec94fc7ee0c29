#pragma once

#include "cenote/filter/internal/submap.hpp"
#include "cenote/team/internal/records.hpp"
#include "cenote/team/internal/team_config.hpp"

namespace cenote::team {

/// A level frame amid some keyframes, whose grid lines up with that of their own frame if it can.
Pose frame_amid(std::span<const Keyframe> keyframes, const Basis& basis);

struct Package {
  Outline outline;  ///< without its id and its place
  Bytes cells;
};

Package package_of(std::span<const Keyframe> keyframes, const Pose& own_from_submap,
                   const Basis& basis);

}  // namespace cenote::team
