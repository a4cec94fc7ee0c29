#include "cenote/tools/cli/printed_commands.hpp"

#include <fmt/core.h>

#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/tools/cli/exit_status.hpp"

namespace cenote {

Subcommand printing(Facts (*run)(const Request&), bool (*has_failed)(const Facts&)) {
  return [=](const Request& request) {
    try {
      const Facts summary = run(request);
      print(summary, request.json);
      return has_failed != nullptr && has_failed(summary) ? kExitFailed : kExitDone;
    } catch (const PartialRun& partial) {
      print(partial.summary(), request.json);
      throw;
    }
  };
}

bool is_stuck(const Facts& summary) {
  return std::get<std::string>(value_of(summary, "stop_reason")) == "stuck";
}

bool is_left_apart(const Facts& summary) {
  return std::get<std::string>(value_of(summary, "stop_reason")) == "complete" &&
         !std::get<bool>(value_of(summary, "joined"));
}

int config_command(const Request& request) {
  Settings settings = settings_from(request);
  const Fields fields = fields_of(settings);
  fmt::print("{}", request.json ? json_of(facts_of(fields)) : toml_of(fields));
  return kExitDone;
}

int consistency_command(const Request& request) {
  const std::vector<Facts> columns = check_consistency(request);
  request.json ? print({{"results", columns}}, true) : fmt::print("{}", table_of(columns));
  return kExitDone;
}

}  // namespace cenote
