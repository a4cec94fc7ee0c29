#pragma once

#include "cenote/team/internal/coordination/member.hpp"
#include "cenote/team/internal/coordination/own_submap.hpp"

namespace cenote::team {

/// The low-bandwidth mode. A submap's map is shared only once a teammate has come near it, and the
/// robot's graph only as a tree over those submaps (after Lázaro, 2015). The tree is made from the
/// robot's own measurements alone, so nothing that it has heard comes back as news.
class CondensedPublisher {
 public:
  void update(std::vector<OwnSubmap>& submaps, const Placements& placements, Member& member);

  void archive(Archive& archive);

 private:
  void summarise(std::span<const OwnSubmap> submaps, const Placements& placements, Member& member);

  std::map<SubmapId, std::pair<SubmapId, Pose>> published_;  // whom each hangs from, and how
  size_t summarised_submaps_ = 0;
};

}  // namespace cenote::team
