#pragma once

#include "cenote/planner/internal/global/teammates.hpp"
#include "cenote/planner/internal/mission/command.hpp"

namespace cenote {

/// What a robot's step asks of its team, in this order. It is an interface so that the library
/// links without the team's code and the keypoints that it needs.
class Teamwork {
 public:
  virtual ~Teamwork() = default;
  /// Takes out the beams that ended on a teammate.
  virtual void mask(Frame& frame, Slam& slam) = 0;
  /// Hands the team what is new in the robot's map.
  virtual void share(Slam& slam) = 0;
  /// Passes each authentic command to `obey`, in the robot's own frame. That may refuse it by
  /// throwing `InputError`.
  virtual void deliver_commands(Slam& slam, const std::function<void(const Command&)>& obey) = 0;
  /// The teammates on its island, and their maps.
  virtual Teammates teammates(Slam& slam) = 0;
  /// Tells the others where it is, and with a plan where it is going.
  virtual void announce(Slam& slam, const Plan* plan, const MissionReport& report) = 0;
};

}  // namespace cenote
