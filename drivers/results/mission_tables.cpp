#include "cenote/drivers/results/mission_tables.hpp"

#include <fmt/format.h>

namespace cenote {

std::string stop_reason_of(ExplorationStatus status) {
  return std::array{"interrupted", "complete", "stuck", "time_limit", "interrupted"}.at(
      static_cast<size_t>(status));
}

std::string decision_table(std::span<const Decision> decisions, int samples) {
  std::string text = "time_s,action,x,y,z,gain_m3,votes,other_votes,samples,reason\n";
  for (const auto& [time, action, goal, gain, votes, reason] : decisions) {
    const std::string tally =
        votes.empty() ? ",,"
                      : fmt::format("{},{},{}", votes.front(),
                                    fmt::join(votes.begin() + 1, votes.end(), " "), samples);
    text += fmt::format("{:.2f},{},{:.2f},{:.2f},{:.2f},{:.2f},{},\"{}\"\n", time, action, goal.x(),
                        goal.y(), goal.z(), gain, tally, reason);
  }
  return text;
}

std::string frontier_table(std::span<const Frontier> frontiers) {
  std::string text = "x,y,z,area_m2,reason\n";
  for (const auto& [position, area, reason] : frontiers)
    text += fmt::format("{:.2f},{:.2f},{:.2f},{:.2f},{}\n", position.x(), position.y(),
                        position.z(), area, reason);
  return text;
}

}  // namespace cenote
