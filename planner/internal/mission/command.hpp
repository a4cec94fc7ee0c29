#pragma once

#include <string>

#include "cenote/planner/robot.hpp"

namespace cenote {

/// What an operator or a station can tell a robot.
struct Command {
  enum class Verb {
    goal,       ///< replaces the pending goals
    add_goal,   ///< adds to them
    survey,     ///< as `goal`, but any place nearby will do, and the robot looks round there
    cancel,     ///< drops the pending goals, and waits
    explore,    ///< drops them, and explores
    keep_out,   ///< adds an area, between two corners
    allow_all,  ///< drops all areas
    pause,
    resume,
    go_home,
    finish,  ///< as `go_home`, but the exploration is complete
  };

  Verb verb = Verb::pause;
  Path points = {};
  /// If not, a goal is at the robot's own height, and an area reaches from far below to far above.
  bool has_heights = true;
};

constexpr const char* kCommandForms =
    "goal X,Y[,Z] ..., add_goal X,Y[,Z] ..., keep_out X0,Y0[,Z0] X1,Y1[,Z1], allow_all, cancel, "
    "explore, pause, resume or go_home";

/// Throws `InputError` for anything but those forms.
Command parse_command(const std::string& text);
std::string text_of(const Command& command);

}  // namespace cenote
