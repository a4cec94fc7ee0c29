#include <fmt/core.h>

#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/settings.hpp"
#include "cenote/tools/cli/settings_text.hpp"

namespace cenote {

int config_command(const Request& request) {
  Settings settings = settings_from(request);
  const Fields fields = fields_of(settings);
  fmt::print("{}", request.json ? json_of(facts_of(fields)) : toml_of(fields));
  return kExitDone;
}

}  // namespace cenote
