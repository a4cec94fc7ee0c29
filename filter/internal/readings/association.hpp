#pragma once

#include "cenote/graph/internal/graph_filter.hpp"

namespace cenote {

/// That one sighting may be of one landmark.
struct PossiblePair {
  size_t sighting;
  size_t landmark;
  double log_gain;  ///< of the likelihood over that of a new landmark, if it fitted exactly
};

/// Some candidates that hold together.
struct Pairing {
  std::vector<size_t> chosen;
  double log_gain = 0;
};

/// The likeliest pairings, best first, in which no sighting and no landmark is used twice. They are
/// judged jointly, since all their innovations share the pose's error (Neira and Tardós, 2001).
/// `candidates` are in order of their sightings, and each has as many rows of `innovation`.
std::vector<Pairing> likeliest_pairings(std::span<const PossiblePair> candidates,
                                        const GraphFilter::Innovation& innovation);

}  // namespace cenote
