#pragma once

namespace cenote {

/// When a search for loops or a solve of the graph is done, and its result taken up.
enum class Schedule {
  at_once,  ///< within the step that asks for it
  lagged,   ///< on the thread pool, and a fixed number of views later, so that runs repeat exactly
  when_done,  ///< on a thread of its own, and no scan waits for it, so results depend on timing
};

}  // namespace cenote
