#include "cenote/segslam/internal/closure/re_entry_trial.hpp"

#include "cenote/octree/internal/storage.hpp"
#include "cenote/segslam/internal/closure/config.hpp"
#include "cenote/segslam/internal/submaps/verdicts.hpp"

namespace cenote {

ReEntryTrial::ReEntryTrial(const std::vector<LoopConstraint>& matches) {
  for (const LoopConstraint& match : matches) hypotheses_.push_back({match, {}});
}

std::vector<MappingFilter::Start> ReEntryTrial::starts(const Octree& seed,
                                                       LoopCloser& closer) const {
  std::vector<MappingFilter::Start> result{{seed, kReEntry.odds_of_staying}};
  for (const Hypothesis& hypothesis : hypotheses_) {
    const Closure& record = hypothesis.match.record;
    Octree earlier = closer.map_of_segment(hypothesis.match.segment);
    OctreeStorage::of(earlier).evidence = {};
    result.push_back({seed, std::max(Overlap{record.agreement, record.conflict}.score(), 0.1)});
    result.back().map.merge(earlier, hypothesis.match.then_from_now().inverse());
  }
  return result;
}

void ReEntryTrial::weigh(LoopCloser& closer, std::span<const Keyframe> recent,
                         MappingFilter& filter) {
  ++keyframes_;
  for (size_t i = 0; i < hypotheses_.size(); ++i) {
    Hypothesis& hypothesis = hypotheses_[i];
    const LoopConstraint& latest =
        hypothesis.loops.empty() ? hypothesis.match : hypothesis.loops.back();
    const LoopConstraint loop = closer.follow(latest.segment, latest.then_from_now(), recent);
    const double evidence = kReEntry.nats_for_a_perfect_scan *
                            Overlap{loop.record.agreement, loop.record.conflict}.score();
    hypothesis.evidence += evidence;
    filter.reward(i + 1, evidence);
    if (loop.record.refusal.empty()) hypothesis.loops.push_back(loop);
  }
}

bool ReEntryTrial::is_over() const { return keyframes_ >= 5; }

ReEntryTrial::Outcome ReEntryTrial::settle(Segment& segment) const {
  std::vector<double> shares(hypotheses_.size() + 1, 0);
  for (size_t i = 0; i < segment.versions.size(); ++i)
    shares[segment.versions[i].topology] += segment.weights[i];
  const size_t winner = std::ranges::max_element(shares) - shares.begin();

  size_t kept = 0;
  for (size_t i = 0; i < segment.versions.size(); ++i) {
    if (segment.versions[i].topology != winner) continue;
    std::swap(segment.versions[kept], segment.versions[i]);
    segment.weights[kept++] = segment.weights[i] / shares[winner];
  }
  segment.versions.erase(segment.versions.begin() + static_cast<ptrdiff_t>(kept),
                         segment.versions.end());
  segment.weights.resize(kept);

  // Few particles can settle on a topology by luck, so the scans must back the winner too.
  Outcome outcome;
  for (size_t i = 0; i < hypotheses_.size(); ++i) {
    const Hypothesis& own = hypotheses_[i];
    const bool has_rival = std::ranges::any_of(hypotheses_, [&](const Hypothesis& other) {
      return &other != &own && other.evidence > own.evidence - kReEntry.decisive_nats;
    });
    const bool is_borne_out = own.evidence > 0 && 2 * own.loops.size() >= keyframes_;
    const bool is_adopted = is_borne_out && i + 1 == winner && !has_rival;
    if (is_adopted) {
      const size_t first = segment.loops.size();
      segment.loops.insert(segment.loops.end(), own.loops.begin(), own.loops.end());
      segment.loops[first].record.correction = own.match.record.correction;
    }
    if (is_adopted || (is_borne_out && has_rival)) {
      outcome.rivals.push_back({own.match.record, own.loops.back(), is_adopted});
    } else {
      outcome.refused.emplace_back(own.match.record).refusal = kNotBorneOut;
    }
  }
  return outcome;
}

}  // namespace cenote
