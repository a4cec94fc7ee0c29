#include "cenote/drivers/teams/dispatch_results.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/drivers/files/text_cells.hpp"

namespace cenote {

std::string assignment_table(const team::Dispatcher& dispatcher) {
  std::string text = "goal,robot,kind,x,y,z,given_s,ended_s,outcome\n";
  size_t number = 0;
  for (const auto& [robot, goal, is_target, given_at, ended_at, outcome] : dispatcher.assignments())
    text += fmt::format("{},{},{},{:.2f},{:.1f},{},{}\n", ++number, robot,
                        is_target ? "target" : "view", fmt::join(goal, ","), given_at,
                        outcome.empty() ? "" : fmt::format("{:.1f}", ended_at),
                        inert_cell_of(outcome.empty() ? "the run ended first" : outcome));
  return text;
}

Facts assignment_facts(const team::Dispatcher& dispatcher) {
  const auto& all = dispatcher.assignments();
  return {{"goals", all.size()},
          {"goals_arrived",
           std::ranges::count(all, "arrived", &team::Dispatcher::Assignment::outcome)}};
}

}  // namespace cenote
