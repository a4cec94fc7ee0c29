#pragma once

#include <functional>

#include "cenote/drivers/commands/commands.hpp"

namespace cenote {

/// Runs a command, prints its result and returns the exit status.
using Subcommand = std::function<int(const Request&)>;

/// `has_failed` judges the summary of a command that ran to its end.
Subcommand printing(Facts (*run)(const Request&), bool (*has_failed)(const Facts&) = nullptr);
bool is_stuck(const Facts& summary);
bool is_left_apart(const Facts& summary);

int config_command(const Request& request);
int consistency_command(const Request& request);
int entropy_command(const Request& request);
int plan_command(const Request& request);
int view_command(const Request& request);

}  // namespace cenote
