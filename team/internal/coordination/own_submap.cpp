#include "cenote/team/internal/coordination/own_submap.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote::team {

// Between the middles of two submaps a scan takes a share of each, so that the path has no steps.
// Scans that only retraced old ground have no submap, and go with the nearest.
Trajectory in_team_frame(Trajectory own, std::span<const OwnSubmap> submaps,
                         const Placements& placements, const Layout& layout) {
  std::vector<Pose> team_from_own;
  std::vector<Vector3> origins;
  for (const OwnSubmap& each : submaps) {
    const Pose own_from_submap = each.own_from_submap(placements);
    team_from_own.push_back(layout.at(each.id).island_from_submap * own_from_submap.inverse());
    origins.emplace_back(own_from_submap.translation());
  }
  for (size_t scan = 0, last = 0; scan < own.size() && !submaps.empty(); ++scan) {
    Pose& pose = own[scan].pose;
    while (last + 1 < submaps.size() && submaps[last + 1].middle_scan <= scan) ++last;
    const OwnSubmap* next = last + 1 < submaps.size() ? &submaps[last + 1] : nullptr;
    if (next != nullptr && next->is_continuation() && scan >= submaps[last].middle_scan) {
      const double share = static_cast<double>(scan - submaps[last].middle_scan) /
                           static_cast<double>(next->middle_scan - submaps[last].middle_scan);
      pose = interpolated(team_from_own[last] * pose, team_from_own[last + 1] * pose, share);
    } else if (next != nullptr && scan >= next->first_scan) {
      pose = team_from_own[last + 1] * pose;
    } else {
      const auto distance = [&](size_t i) { return (origins[i] - pose.translation()).norm(); };
      size_t nearest = last;
      for (size_t i = 0; i < last && scan > submaps[last].last_scan; ++i) {
        if (layout.at(submaps[i].id).island == layout.at(submaps[last].id).island &&
            distance(i) < distance(nearest))
          nearest = i;
      }
      pose = team_from_own[nearest] * pose;
    }
  }
  return own;
}

}  // namespace cenote::team
