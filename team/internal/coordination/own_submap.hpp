#pragma once

#include "cenote/segslam/internal/submaps/placements.hpp"
#include "cenote/team/internal/sharing/layout.hpp"

namespace cenote::team {

/// Links a submap to the scans that its own robot made it from.
struct OwnSubmap {
  SubmapId id;
  size_t first_scan = 0;
  size_t middle_scan = 0;
  size_t last_scan = 0;
  Pose track_from_submap = Pose::Identity();  ///< as of the middle scan
  bool follows_last = false;                  ///< with no scans left out between them
  uint32_t sequence = 0;                      ///< of its summary among the robot's records
  bool is_shared = true;                      ///< its map is

  /// Whether it follows on from the submap before it, or from the start.
  bool is_continuation() const { return follows_last || first_scan == 0; }
  Pose own_from_submap(const Placements& placements) const {
    return placements.world_from_track(middle_scan) * track_from_submap;
  }

  void archive(Archive& archive) {
    archive(id, first_scan, middle_scan, last_scan, track_from_submap, follows_last, sequence,
            is_shared);
  }
};

/// A robot's own trajectory, carried along with its submaps to where the team has them.
Trajectory in_team_frame(Trajectory own, std::span<const OwnSubmap> submaps,
                         const Placements& placements, const Layout& layout);

}  // namespace cenote::team
