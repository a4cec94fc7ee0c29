// How the tracker looks for loops and has the graph solved, beside its work on each scan.

#include "cenote/segslam/internal/tracking/config.hpp"
#include "cenote/segslam/internal/tracking/scheduled_task.hpp"
#include "cenote/segslam/internal/tracking/tracker.hpp"

namespace cenote {

// Returns the matches that would move the robot far. The particles put those to the test.
std::vector<LoopConstraint> Tracker::close_loops(bool is_keyframe) {
  const bool is_new_view = is_keyframe && completes_view();
  if (is_working() || (schedule_ == Schedule::lagged && !is_new_view)) return {};

  std::vector<LoopConstraint> re_entries = take_up_loops();
  if (views_until_solution_ > 0) --views_until_solution_;
  // Rivals may withdraw closures from the graph.
  if (views_until_solution_ == 0 || !rivals_.rivals().empty()) take_up_solution();
  if (!re_entries.empty() || !is_new_view || is_cut_due_) return re_entries;

  look_for_loops();
  return schedule_ == Schedule::at_once ? take_up_loops() : re_entries;
}

bool Tracker::completes_view() {
  // A sonar's beams are too few to match segments by, so each particle keeps one map throughout.
  if (casts()) return false;
  recent_.push_back(open_.keyframes.back());
  recent_.erase(recent_.begin(),
                recent_.end() - std::ssize(last_views(recent_, kTracker.recent_views)));
  unsearched_views_ += recent_.back().observation->share_of_view;
  return unsearched_views_ >= 1;
}

void Tracker::look_for_loops() {
  unsearched_views_ = 0;
  weigh_rivals();
  if (trial_) trial_->weigh(closer_, recent_, filter_);
  if (!config_.close_loops) return;
  looking_.start(scheduled(schedule_, [this, open = open_, recent = recent_, may_search = !trial_] {
    return closer_.look_around(open, recent, may_search);
  }));
}

std::vector<LoopConstraint> Tracker::take_up_loops() {
  std::optional<LoopCloser::Findings> findings = looking_.result();
  if (!findings) return {};
  std::ranges::move(findings->loops, std::back_inserter(open_.loops));
  note_refused(std::move(findings->refused));
  return std::move(findings->re_entries);
}

void Tracker::start_solving() {
  solving_.start(scheduled(schedule_, [this] { return back_end_.map.solved(false); }));
}

void Tracker::take_up_solution() {
  if (std::optional<PoseGraph> solved = solving_.result()) map().adopt(*std::move(solved));
}

// A re-entry is dropped, since there is no segment left to try it in.
void Tracker::finish_background_work() {
  looking_.wait();
  solving_.wait();
  take_up_loops();
  take_up_solution();
}

void Tracker::weigh_rivals() {
  RivalClosures::Verdict verdict = rivals_.weigh(closer_, recent_);
  note_refused(std::move(verdict.refused));
  if (verdict.withdraws) {
    std::erase_if(open_.loops, [&](const LoopConstraint& loop) {
      return loop.segment < rivals_.first_segment();
    });
    back_end_.withdraw_closures_since(rivals_.first_segment(), rivals_.first_scan());
  }
  if (verdict.adopted) open_.loops.push_back(*verdict.adopted);
}

// A filter of one particle holds one hypothesis, so what it has decided stands.
void Tracker::settle_trial(Segment& segment) {
  ReEntryTrial::Outcome outcome = trial_.value().settle(segment);
  note_refused(std::move(outcome.refused));
  if (outcome.rivals.empty()) return;
  note_refused(rivals_.settle());
  rivals_ = {std::move(outcome.rivals), back_end_.map.entries().size(), segment.first_scan};
  if (config_.filter.particles == 1) note_refused(rivals_.settle());
}

void Tracker::note_refused(std::vector<Closure> refused) {
  std::ranges::move(refused, std::back_inserter(back_end_.closures));
}

std::vector<Vector3> Tracker::rival_positions() const {
  std::vector<Vector3> positions;
  for (const RivalClosures::Rival& rival : rivals_.rivals()) {
    if (!rival.is_adopted)
      positions.push_back(map().world_from_track(rival.latest.segment) *
                          rival.latest.then_from_now() * track_from_body_.translation());
  }
  return positions;
}

}  // namespace cenote
