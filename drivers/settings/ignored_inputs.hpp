#pragma once

#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// Switches off the sources that `replay.ignore` names. Throws `InputError` for an unknown name.
void switch_off_ignored(ReplaySettings& replay);

/// Leaves out what has no source of its own: the surveyed places of beacons.
void drop_ignored(const ReplaySettings& replay, Frame& frame);

}  // namespace cenote
