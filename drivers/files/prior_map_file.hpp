#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/filter/internal/localization/prior_map.hpp"

namespace cenote {

/// Reads a table of landmarks. Their joint covariance is in a landmark_covariance.csv beside it,
/// for as many of the first as that covers. Failing that, each has its own sigma, or else 0.1 m.
PriorMap read_prior_map(const FilePath& path);

}  // namespace cenote
