#pragma once

#include <string>
#include <vector>

namespace cenote {

/// Runs `cenote` with the arguments that follow the program's name, and returns its exit status.
int run_command_line(std::vector<std::string> arguments);

}  // namespace cenote
