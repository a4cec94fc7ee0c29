#include <fmt/format.h>

#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/run.hpp"
#include "cenote/tools/crew/team_folder.hpp"
#include "cenote/tools/crew/team_node.hpp"

namespace cenote {

int correct_command(const Request& request) {
  const Settings settings = settings_from(request);
  const bool is_live = !settings.team.name.empty();
  const std::string text =
      fmt::format("{}", fmt::join(std::span(request.inputs).subspan(is_live ? 0 : 1), " "));
  if (is_live) {
    RosNode node(team_network_of(settings));
    const std::string reply = ask_leader(node, settings.team.name, text);
    if (!reply.starts_with("done")) throw InputError(reply);
    print({{"reply", reply}}, request.json);
    return kExitDone;
  }
  const tbb::global_control threads = use_processors(settings);
  const Interruption interruption;
  print(SavedTeam(request.inputs.front()).correct(text).summary, request.json);
  return kExitDone;
}

}  // namespace cenote
