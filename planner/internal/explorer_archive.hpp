#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

class Archive;

/// What it takes to go on with a saved exploration.
class ExplorerArchive {
 public:
  /// To load, `slam` must have been loaded already. Under a new time limit, an exploration that the
  /// old one ended goes on.
  static void archive(Archive& archive, Explorer& explorer, Slam& slam);
};

void transfer(Archive& archive, Decision& decision);

}  // namespace cenote
