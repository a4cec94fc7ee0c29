// How the segmented map undoes a loop closure that has turned out to be false.

#include <set>

#include "cenote/segslam/internal/backend/config.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

// Later closures were looked for where the false one put the robot, so they go too.
void SegmentedMap::withdraw_closures_since(size_t first) {
  if (first >= entries_.size()) return;
  std::set<size_t> earlier_nodes;
  for (size_t segment = 0; segment < first; ++segment) earlier_nodes.insert(entries_[segment].node);
  std::set<std::pair<size_t, size_t>> parted;
  for (Constraint& constraint : graph_.constraints) {
    if (constraint.trust != Constraint::Trust::doubtful || constraint.to < entries_[first].node ||
        !earlier_nodes.contains(constraint.from))
      continue;
    constraint.trust = Constraint::Trust::rejected;
    parted.emplace(
        constraint.from,
        std::ranges::upper_bound(entries_, constraint.to, {}, &Entry::node) - entries_.begin());
  }
  loop_count_ -= parted.size();

  // A segment's first link is to the one that it was tracked from.
  const Link tracked = entries_[first].links.front();
  for (size_t segment = 0; segment < entries_.size(); ++segment) {
    std::erase_if(entries_[segment].links,
                  [&](const Link& link) { return (link.segment < first) != (segment < first); });
  }
  add_link(first, tracked);
  std::rotate(entries_[first].links.begin(), entries_[first].links.end() - 1,
              entries_[first].links.end());
  cenote::optimize(graph_, kPoseGraph.closure_tolerance, kPoseGraph.thorough_iterations);
  unsolved_error_ = 0;
}

}  // namespace cenote
