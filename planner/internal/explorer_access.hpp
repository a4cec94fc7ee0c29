#pragma once

#include "cenote/planner/explorer.hpp"
#include "cenote/planner/internal/global/teammates.hpp"
#include "cenote/planner/internal/mission/diagnostics.hpp"
#include "cenote/planner/internal/mission/orders.hpp"
#include "cenote/planner/internal/space/sensing.hpp"

namespace cenote {

/// What a `Robot` needs of an `Explorer` beyond its public interface.
class ExplorerAccess {
 public:
  /// As `Explorer::plan`, with the sensor as measured and what is known of any team.
  static Plan plan(Explorer& explorer, Slam& slam, double period, const Sensing& sensing,
                   std::optional<Teammates> teammates);
  static MissionReport report(const Explorer& explorer);
  static Orders& orders(Explorer& explorer);
  static PlannerDiagnostics diagnostics(const Explorer& explorer);
  /// To load, `slam` must have been loaded already. Under a new time limit, an exploration that the
  /// old one ended goes on.
  static void archive(Archive& archive, Explorer& explorer, Slam& slam);
};

void transfer(Archive& archive, Decision& decision);

}  // namespace cenote
