#include "cenote/team/internal/joining/voting.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote::team {
namespace {

constexpr size_t kEnoughVotes = 3;
constexpr size_t kAmpleVotes = 8;
constexpr size_t kPairsSearched = 3;

// Says where a submap of the second island is in the first.
struct Claim {
  Pose in_first;
  Pose in_second;

  Pose first_from_second() const { return in_first * in_second.inverse(); }

  // Each island has drifted on the way from the one to the other.
  bool agrees_with(const Claim& other, double resolution) const {
    constexpr double kDriftShare = 0.04;
    const double way = (in_second.translation() - other.in_second.translation()).norm();
    const Vector6 apart = difference(first_from_second() * other.in_second, other.in_first);
    return apart.head<3>().norm() < 10 * resolution + kDriftShare * way &&
           apart.tail<3>().norm() < radians(8);
  }
};

struct Ballot {
  Claim claim;
  const Match* match;  // null for an operator's ban
  bool was_one_island;
};

using Ballots = std::vector<Ballot>;

std::map<SubmapPair, Ballots> ballots_by_islands(const SubmapDatabase& database,
                                                 const Layout& layout, const Layout& before) {
  std::map<SubmapPair, Ballots> ballots;
  const auto cast = [&](SubmapId from, SubmapId to, Pose from_from_to, const Match* match) {
    if (!layout.contains(from) || !layout.contains(to)) return;
    if (layout.at(from).island == layout.at(to).island) return;
    if (layout.at(to).island < layout.at(from).island) {
      std::swap(from, to);
      from_from_to = from_from_to.inverse();
    }
    const Placed& first = layout.at(from);
    const Placed& second = layout.at(to);
    ballots[{first.island, second.island}].push_back(
        {{first.island_from_submap * from_from_to, second.island_from_submap},
         match,
         before.contains(from) && before.contains(to) &&
             before.at(from).island == before.at(to).island});
  };
  for (const auto& [pair, matches] : database.matches) {
    if (database.is_removed(pair.first) || database.is_removed(pair.second)) continue;
    for (const Match& match : matches) cast(match.from, match.to, match.outcome(), &match);
  }
  for (const Correction& each : database.corrections) {
    if (each.kind == Correction::Kind::ban) cast(each.submap, each.other, each.pose, nullptr);
  }
  return ballots;
}

// The pairs of submaps that the proposal lays closest together.
std::vector<Pairing> closest_pairs(const Proposal& proposal, const SubmapDatabase& database,
                                   const Layout& layout, size_t most) {
  std::vector<std::pair<double, Pairing>> near;
  for (const auto& [one, first] : layout) {
    if (first.island != proposal.first || !database.has_map(one)) continue;
    const Pose one_from_second = first.island_from_submap.inverse() * proposal.first_from_second;
    for (const auto& [other, second] : layout) {
      if (second.island != proposal.second || !database.has_map(other)) continue;
      const Pose pose = one_from_second * second.island_from_submap;
      const SubmapSummary& from = database.summaries.at(one);
      const SubmapSummary& to = database.summaries.at(other);
      if (gap_between(from, to, pose) < overlapping_gap(from, to))
        near.push_back({pose.translation().norm(),
                        {std::minmax(one, other), one < other ? pose : pose.inverse()}});
    }
  }
  std::ranges::stable_sort(near, {}, &std::pair<double, Pairing>::first);
  std::vector<Pairing> closest;
  for (const auto& [distance, each] : std::span(near).first(std::min(near.size(), most)))
    closest.push_back(each);
  return closest;
}

std::vector<Pairing> untried_pairs(const Proposal& proposal, const SubmapDatabase& database,
                                   const Layout& layout, double resolution) {
  std::vector<Pairing> pairs = closest_pairs(proposal, database, layout, kAmpleVotes);
  std::erase_if(pairs, [&](const Pairing& each) {
    return database.was_tried(each.pair, each.from_from_to.value(), resolution);
  });
  return pairs;
}

// A match near a guess cannot tell whether the pair fits in some other way too.
std::vector<Pairing> unsearched_pairs(const Proposal& proposal, const SubmapDatabase& database,
                                      const Layout& layout) {
  std::vector<Pairing> pairs = closest_pairs(proposal, database, layout, kPairsSearched);
  std::erase_if(pairs, [&](const Pairing& each) { return database.was_searched(each.pair); });
  for (Pairing& each : pairs) each.from_from_to.reset();
  return pairs;
}

struct Tally {
  size_t support = 0;
  size_t against = 0;
  size_t misses = 0;
  bool has_wide_overlap = false;
  bool has_firm = false;
  bool has_strong = false;
  bool is_banned = false;
  std::vector<SubmapPair> searched;
};

Tally tally_of(const Claim& proposed, const Ballots& ballots, double resolution) {
  Tally tally;
  for (const auto& [claim, match, was_one_island] : ballots) {
    if (!proposed.agrees_with(claim, resolution)) continue;
    if (match == nullptr) {
      tally.is_banned = true;
    } else if (match->verdict == Match::Verdict::fits) {
      ++tally.support;
      tally.has_wide_overlap = tally.has_wide_overlap || match->is_strong;
      if (match->is_wide) tally.searched.emplace_back(match->from, match->to);
      tally.has_firm = tally.has_firm || match->is_firm;
      tally.has_strong = tally.has_strong || (match->is_firm && match->is_strong);
    } else if (match->verdict == Match::Verdict::conflicts) {
      ++tally.against;
    } else {
      ++tally.misses;
    }
  }
  return tally;
}

// Runs that share only one place can join on a single match, if that leaves no doubt.
bool is_carried(const Proposal& proposal, const Tally& tally) {
  if (proposal.holds_already) return tally.support > tally.against;
  if (!proposal.untried.empty() || !tally.has_firm) return false;
  return tally.support >= kEnoughVotes ? tally.support >= 3 * tally.against
                                       : tally.has_strong && tally.against == 0;
}

bool is_refuted(const Proposal& proposal) {
  return 3 * proposal.against > proposal.support || proposal.misses > proposal.support;
}

// In a symmetric building the wrong way may lay the most submaps on each other, so its count of
// votes proves nothing. Only pairs that do not fit can settle it, so a rival must have been tried.
bool has_twin(const Proposal& proposal, std::span<const Proposal> all) {
  return std::ranges::any_of(all, [&](const Proposal& other) {
    if (&other == &proposal || !other.has_wide_overlap || is_refuted(other)) return false;
    const bool shares_a_pair =
        std::ranges::find_first_of(proposal.searched, other.searched) != proposal.searched.end();
    return shares_a_pair || !other.untried.empty() || !proposal.has_wide_overlap;
  });
}

// Islands that fit in two ways about as well stay as they are.
void keep_clear_winner(std::vector<Proposal>& proposals) {
  const auto strength = [](const Proposal& each) {
    if (each.holds_already) return each.is_carried ? 2 * each.support : 0;
    return is_refuted(each) && !each.is_carried ? 0 : each.support;
  };
  std::ranges::stable_sort(proposals, std::greater(), strength);
  // A join that holds gives way only to one that has been carried.
  const auto held = std::ranges::find_if(
      proposals, [](const Proposal& each) { return each.holds_already && each.is_carried; });
  if (held != proposals.end() && !proposals[0].is_carried) std::iter_swap(proposals.begin(), held);
  const bool is_tied =
      proposals.size() > 1 && !proposals[0].holds_already &&
      (2 * strength(proposals[1]) > strength(proposals[0]) || has_twin(proposals[0], proposals));
  for (size_t i = is_tied ? 0 : 1; i < proposals.size(); ++i) proposals[i].is_carried = false;
}

std::vector<Proposal> proposals_between(const SubmapPair& islands, const Ballots& ballots,
                                        const SubmapDatabase& database, const Layout& layout,
                                        double resolution) {
  std::vector<Claim> seen;
  std::vector<Proposal> proposals;
  for (const Ballot& ballot : ballots) {
    const auto covers = [&](const Claim& earlier) {
      return earlier.agrees_with(ballot.claim, resolution);
    };
    if (ballot.match == nullptr || ballot.match->modes.empty() || std::ranges::any_of(seen, covers))
      continue;
    const Claim& claim = seen.emplace_back(ballot.claim);
    const Tally tally = tally_of(claim, ballots, resolution);
    if (tally.is_banned) continue;
    const Claim as_they_lie{claim.in_second, claim.in_second};
    Proposal proposal{islands.first,
                      islands.second,
                      claim.first_from_second(),
                      ballot.was_one_island && claim.agrees_with(as_they_lie, resolution),
                      tally.support,
                      tally.against};
    proposal.searched = tally.searched;
    proposal.misses = tally.misses;
    proposal.has_wide_overlap = tally.has_wide_overlap;
    const bool is_open = tally.support < kAmpleVotes && tally.against < tally.support + 2;
    if (is_open && !proposal.holds_already)
      proposal.untried = untried_pairs(proposal, database, layout, resolution);
    if (!proposal.holds_already && proposal.untried.empty() && is_carried(proposal, tally))
      proposal.untried = unsearched_pairs(proposal, database, layout);
    proposal.is_carried = is_carried(proposal, tally);
    proposals.push_back(std::move(proposal));
  }
  keep_clear_winner(proposals);
  // A building that repeats itself gives no end of proposals, and matching is slow.
  for (Proposal& each : proposals) {
    if (proposals[0].support >= kAmpleVotes && 4 * each.support <= proposals[0].support)
      each.untried.clear();
  }
  return proposals;
}

}  // namespace

std::vector<Proposal> proposals_for(const SubmapDatabase& database, const Layout& layout,
                                    const Layout& before, double resolution) {
  std::vector<Proposal> all;
  for (const auto& [islands, ballots] : ballots_by_islands(database, layout, before))
    std::ranges::move(proposals_between(islands, ballots, database, layout, resolution),
                      std::back_inserter(all));
  std::ranges::stable_sort(all, std::greater(), &Proposal::support);
  return all;
}

}  // namespace cenote::team
