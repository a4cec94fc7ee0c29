// What `cenote-explore` has in place of the parts that it is built without.

#include "cenote/core/internal/missing_library.hpp"
#include "cenote/drivers/commands/team_exploration.hpp"
#include "cenote/drivers/teams/saved_team.hpp"
#include "cenote/tools/cli/printed_commands.hpp"

namespace cenote {
namespace {

[[noreturn]] void refuse() { throw MissingLibrary("this needs the rest of Cenote", "rest"); }

}  // namespace

Facts replay(const Request& /*request*/) { refuse(); }
Facts localize(const Request& /*request*/) { refuse(); }
Facts run_live(const Request& /*request*/) { refuse(); }
Facts simulate(const Request& /*request*/) { refuse(); }
Facts merge_runs(const Request& /*request*/) { refuse(); }
Facts run_station(const Request& /*request*/) { refuse(); }
Facts correct_team(const Request& /*request*/) { refuse(); }
Facts send_command(const Request& /*request*/) { refuse(); }
Facts make_key(const Request& /*request*/) { refuse(); }
Facts describe_input(const Request& /*request*/) { refuse(); }
Facts convert_map(const Request& /*request*/) { refuse(); }
Facts match_inputs(const Request& /*request*/) { refuse(); }
Facts optimize_graph(const Request& /*request*/) { refuse(); }
Facts calibrate_laser(const Request& /*request*/) { refuse(); }
Facts evaluate_trajectory(const Request& /*request*/) { refuse(); }
std::vector<Facts> check_consistency(const Request& /*request*/) { refuse(); }
int entropy_command(const Request& /*request*/) { refuse(); }
int plan_command(const Request& /*request*/) { refuse(); }

// NOLINTNEXTLINE(performance-unnecessary-value-param)
Facts explore_as_team(const Request& /*request*/, Settings /*settings*/, SavedRun* /*saved*/) {
  refuse();
}

Octree joint_map_of(SavedRun& /*team*/) { refuse(); }

TeamCorrector corrector_of(const FilePath& /*run*/, const Reporter* /*reporter*/) {
  return [](const std::string& /*text*/) -> Scene { refuse(); };
}

}  // namespace cenote
