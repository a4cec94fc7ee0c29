#pragma once

#include "cenote/segslam/slam.hpp"
#include "cenote/team/internal/coordination/member.hpp"
#include "cenote/team/internal/coordination/own_submap.hpp"

namespace cenote::team {

/// Publishes a robot's ranges and landmarks, with its track for teammates' ranges to end on. It is
/// silent until some member has any, so that a team without them can mix with older releases.
class ReadingPublisher {
 public:
  /// Up to the middle of the newest submap, or with `is_final` up to the last scan.
  void update(Slam& slam, std::span<const OwnSubmap> submaps, Member& member, bool is_final);

  void archive(Archive& archive) { archive(next_scan_); }

 private:
  size_t next_scan_ = 0;
};

}  // namespace cenote::team
