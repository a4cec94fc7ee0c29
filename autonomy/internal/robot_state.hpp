#pragma once

#include "cenote/autonomy/internal/frame_clock.hpp"
#include "cenote/autonomy/internal/interlock.hpp"
#include "cenote/autonomy/internal/perception.hpp"
#include "cenote/autonomy/internal/robot_access.hpp"

namespace cenote {

class Robot::State {
 public:
  explicit State(Slam given) : slam(std::move(given)) {}

  /// Starts SLAM afresh, with the settings that the first frame suggests.
  void settle_on(const Frame& first);
  /// `plan` and `stop` need an explorer.
  Plan plan();
  Plan stop();
  /// The explorer. Throws `InputError` if there is none.
  Explorer& steered();

  Slam slam;
  std::optional<Explorer> explorer;
  Teamwork* team = nullptr;
  std::optional<Perception> perception;  ///< with an explorer
  FrameClock clock;
  Interlock interlock;
  std::optional<RobotConfig> unsettled;  ///< until the first frame
};

}  // namespace cenote
