#include "cenote/team/internal/joining/matching.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/match/internal/mixture_matcher.hpp"
#include "cenote/segslam/internal/closure/closure_pipeline.hpp"
#include "cenote/team/internal/joining/config.hpp"

namespace cenote::team {
namespace {

struct Mapped {
  const SubmapSummary* summary;
  const Placed* placed;
};

std::vector<Mapped> mapped_submaps(const SubmapDatabase& database, const Layout& layout) {
  std::vector<Mapped> all;
  for (const auto& [id, placed] : layout) {
    if (database.has_map(id)) all.push_back({&database.summaries.at(id), &placed});
  }
  return all;
}

double extent_of(const SubmapSummary& summary) {
  return std::ranges::max(summary.path, {}, [](const Point& each) { return each.norm(); }).norm();
}

// Each submap is matched with the nearest few of other robots. All get one before any gets two.
std::optional<Pairing> overlapping_pair(const SubmapDatabase& database, std::span<const Mapped> all,
                                        const MatchingTurn& turn, double resolution) {
  std::vector<Vector3> origins;
  for (const Mapped& each : all)
    origins.emplace_back(each.placed->island_from_submap.translation());
  const PointTree tree(origins);
  std::optional<Pairing> best;
  size_t best_rank = kPairing.partners;
  for (size_t i = 0; i < all.size() && best_rank > 0; ++i) {
    const double reach = 2 * extent_of(*all[i].summary) + all[i].summary->view_radius;
    size_t rank = 0;
    for (const size_t j : tree.nearest(origins[i], kPairing.looked_at, reach)) {
      const Mapped& from = all[std::min(i, j)];
      const Mapped& to = all[std::max(i, j)];
      const SubmapPair pair{from.summary->id, to.summary->id};
      if (pair.first.author == pair.second.author || from.placed->island != to.placed->island)
        continue;
      const Pose pose = from.placed->island_from_submap.inverse() * to.placed->island_from_submap;
      if (gap_between(*from.summary, *to.summary, pose) >=
          overlapping_gap(*from.summary, *to.summary))
        continue;
      if (!database.was_tried(pair, pose, resolution) &&
          is_turn_of(turn.member, pair, turn.others)) {
        best = {pair, pose};
        best_rank = rank;
      }
      if (++rank >= best_rank) break;
    }
  }
  return best;
}

std::optional<Pairing> likest_pair(const SubmapDatabase& database, std::span<const Mapped> all,
                                   MemberId member, size_t candidates) {
  std::optional<std::pair<int, SubmapPair>> best;
  for (const Mapped& own : all) {
    if (own.summary->id.author != member) continue;
    std::vector<std::pair<int, SubmapPair>> ranked;
    for (const Mapped& other : all) {
      if (other.placed->island != own.placed->island)
        ranked.emplace_back(difference(own.summary->signature, other.summary->signature),
                            std::minmax(own.summary->id, other.summary->id));
    }
    std::ranges::sort(ranked);
    for (const auto& each : std::span(ranked).first(std::min(ranked.size(), candidates))) {
      if (!database.was_searched(each.second)) best = std::min(each, best.value_or(each));
    }
  }
  return best ? std::optional(Pairing{best->second, std::nullopt}) : std::nullopt;
}

// With no guess, the place is left to a recogniser, or else to a search over the whole of both
// maps.
ClosureCandidate candidate_of(const Pairing& pairing, const SubmapDatabase& database,
                              Recognizer recognizer, const Basis& basis) {
  const auto& [from, to] = pairing.pair;
  const double voxel = basis.resolution;
  ClosureCandidate candidate{map_for_matching(cells_from(database.contents.at(from)), voxel),
                             map_for_matching(cells_from(database.contents.at(to)), voxel),
                             pairing.from_from_to.value_or(Pose::Identity())};
  if (pairing.from_from_to) return candidate;
  if (const Recognition recognition = recognition_by(recognizer, basis.motion)) {
    candidate.recognise = std::bind_front(recognition, candidate.target, candidate.source);
  } else {
    const double extents =
        extent_of(database.summaries.at(from)) + extent_of(database.summaries.at(to));
    candidate.window = {std::min(extents + 30 * voxel, 200 * voxel), 16 * voxel, kPi, true};
  }
  return candidate;
}

void record_outcome(MixtureMatch found, Match& match) {
  const Overlap& overlap = found.overlap;
  match.modes = std::move(found.modes);
  match.is_firm = found.is_firm;
  match.is_strong = overlap.agreement >= 0.6 && overlap.conflict_ratio() <= 0.03;
  const bool conflicts = overlap.agreement + overlap.conflict >= kPairing.least_known_share &&
                         overlap.conflict_ratio() > 0.15;
  match.verdict = !match.modes.empty() ? Match::Verdict::fits
                  : conflicts          ? Match::Verdict::conflicts
                                       : Match::Verdict::too_little_overlap;
}

}  // namespace

bool is_turn_of(MemberId member, const SubmapPair& pair, std::span<const MemberId> others) {
  const auto lot_of = [&](MemberId each) {
    return Random(each, Stream::member, pair.first.author + pair.first.number,
                  pair.second.author + pair.second.number)
        .bits();
  };
  return std::ranges::none_of(others,
                              [&](MemberId other) { return lot_of(other) > lot_of(member); });
}

std::optional<Pairing> next_pairing(const SubmapDatabase& database, const Layout& layout,
                                    const MatchingTurn& turn, const TeamConfig& config,
                                    double resolution) {
  for (const Proposal& proposal : proposals_for(database, layout, layout, resolution)) {
    for (const Pairing& each : proposal.untried) {
      if (is_turn_of(turn.member, each.pair, turn.others)) return each;
    }
  }
  const std::vector<Mapped> all = mapped_submaps(database, layout);
  const std::optional<Pairing> near = overlapping_pair(database, all, turn, resolution);
  const std::optional<Pairing> far = likest_pair(database, all, turn.member, config.candidates);
  return far && (turn.searches_first || !near) ? far : near;
}

std::vector<Match> matches_for(const Pairing& pairing, const SubmapDatabase& database,
                               const TeamConfig& config, const Basis& basis) {
  const ClosureCandidate candidate = candidate_of(pairing, database, config.recognizer, basis);
  const double reach = config.search_voxels * basis.resolution;
  const SearchWindow nearby{reach, reach / 6, radians(config.search_degrees)};
  const Match none{
      .from = pairing.pair.first, .to = pairing.pair.second, .is_wide = !pairing.from_from_to};

  const auto verify = [&](const MapMatch& place, size_t) -> std::optional<Match> {
    if (!place.is_accepted() && place.refusal != kAmbiguous) return std::nullopt;
    Match match = none;
    match.from_from_to = place.alignment.map_from_scan;
    record_outcome(match_as_mixture(candidate.target, candidate.source, match.from_from_to, nearby,
                                    basis.motion),
                   match);
    return match;
  };
  std::vector<Match> matches;
  const auto accept = [&](std::optional<Match> match, size_t) {
    if (match) matches.push_back(*std::move(match));
  };
  try_closure(candidate, basis.motion, verify, accept);
  return matches.empty() ? std::vector{none} : matches;
}

}  // namespace cenote::team
