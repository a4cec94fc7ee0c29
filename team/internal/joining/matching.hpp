#pragma once

#include "cenote/team/internal/joining/voting.hpp"

namespace cenote::team {

/// Whose turn a pair is. Every member ranks itself and those it hears in the same way, so they
/// share the work without a word.
bool is_turn_of(MemberId member, const SubmapPair& pair, std::span<const MemberId> others);

struct MatchingTurn {
  MemberId member;
  std::vector<MemberId> others;  ///< who share the work
  bool searches_first = false;   ///< for places on other islands, so that neither job starves
};

/// First the pairs whose votes a proposal awaits; then those that overlap on one island, and the
/// member's own submaps with the likest on other islands. Nothing if its share is done.
std::optional<Pairing> next_pairing(const SubmapDatabase& database, const Layout& layout,
                                    const MatchingTurn& turn, const TeamConfig& config,
                                    double resolution);

/// One match, or one for each place if a wide search finds several that fit about as well.
std::vector<Match> matches_for(const Pairing& pairing, const SubmapDatabase& database,
                               const TeamConfig& config, const Basis& basis);

}  // namespace cenote::team
