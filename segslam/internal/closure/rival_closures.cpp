#include "cenote/segslam/internal/closure/rival_closures.hpp"

#include "cenote/segslam/internal/closure/config.hpp"
#include "cenote/segslam/internal/submaps/verdicts.hpp"

namespace cenote {

// Only conflict counts. Agreement would favour whichever place happens to be better mapped.
void RivalClosures::follow(Rival& rival, LoopCloser& closer,
                           std::span<const Keyframe> recent) const {
  ++rival.unconfirmed_views;
  const size_t end =
      first_segment_ - std::min(first_segment_, kLoopCloser.segments_in_tracking_map);
  const std::optional<LoopConstraint> loop =
      closer.follow_on(rival.latest, std::max(end, rival.latest.segment + 1), recent);
  if (!loop) return;
  if (const Overlap walls = closer.overlap_of_walls(*loop, recent);
      walls.agreement + walls.conflict >= kRivalClosures.least_known) {
    const double conflict = std::min(walls.conflict_ratio(), kRivalClosures.most_conflict);
    rival.conflict = std::max(rival.conflict + conflict - kRivalClosures.usual_conflict, 0.0);
  }
  if (!loop->record.refusal.empty()) return;
  rival.latest = *loop;
  if (loop->is_firm) rival.unconfirmed_views = 0;
}

RivalClosures::Verdict RivalClosures::weigh(LoopCloser& closer, std::span<const Keyframe> recent) {
  Verdict verdict;
  if (rivals_.empty()) return verdict;
  for (Rival& rival : rivals_) follow(rival, closer, recent);
  std::erase_if(rivals_, [&](const Rival& rival) {
    if (rival.conflict < kRivalClosures.refuting_conflict) return false;
    verdict.withdraws = verdict.withdraws || rival.is_adopted;
    if (!rival.is_adopted) verdict.refused.emplace_back(rival.match).refusal = kContradicted;
    return true;
  });

  if (rivals_.size() == 1) {
    Rival& last = rivals_.front();
    if (!last.is_adopted && last.unconfirmed_views == 0 && last.conflict == 0) {
      last.is_adopted = true;
      verdict.adopted = last.latest;
      verdict.adopted->record.correction = last.match.correction;
    }
  }
  const auto is_stale = [](const Rival& rival) {
    return rival.unconfirmed_views > kRivalClosures.most_unconfirmed_views;
  };
  if (++views_ > kRivalClosures.most_views || std::ranges::any_of(rivals_, is_stale))
    std::ranges::move(settle(), std::back_inserter(verdict.refused));
  return verdict;
}

std::vector<Closure> RivalClosures::settle() {
  std::vector<Closure> refused;
  for (const Rival& rival : std::exchange(rivals_, {})) {
    if (!rival.is_adopted) refused.emplace_back(rival.match).refusal = kUndecided;
  }
  return refused;
}

}  // namespace cenote
