#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/teams/saved_team.hpp"
#include "cenote/drivers/teams/team_node.hpp"

namespace cenote {

Facts correct_team(const Request& request) {
  const Settings settings = settings_from(request);
  const bool is_live = !settings.team.name.empty();
  const std::string text =
      fmt::format("{}", fmt::join(std::span(request.inputs).subspan(is_live ? 0 : 1), " "));
  if (is_live) {
    RosNode node(team_network_of(settings));
    const std::string reply = ask_leader(node, settings.team.name, text);
    if (!reply.starts_with("done")) throw InputError(reply);
    return {{"reply", reply}};
  }
  const tbb::global_control threads = use_processors(settings);
  const Interruption interruption;
  return corrector_of(request.inputs.front(), request.reporter)(text).summary;
}

}  // namespace cenote
