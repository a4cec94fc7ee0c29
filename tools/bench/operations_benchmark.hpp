#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// A door opens or closes where only a parked teammate sees it, just after the leader has set off.
/// `reroute_s` is the time until the leader's path changes, if it has within 3 s.
/// `longest_silence_s` is the most time between two maps that the station gets from the leader,
/// while that is parked.
Facts run_door_trial(const Request& request, bool opens);

/// A goal is given just before a loop closure moves its surroundings by `moved_m`, which is also by
/// how much a goal that was fixed in the world would miss. `miss_m` is from the true spot to where
/// the robot truly ends. If no closure moves anything by a metre, there is no `miss_m`.
Facts run_moved_goal_trial(const Request& request);

}  // namespace cenote
