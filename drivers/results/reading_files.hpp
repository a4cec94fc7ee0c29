#pragma once

#include <span>

#include "cenote/core/internal/readings.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/files/reading_table.hpp"
#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// Adds the files that `replay` names, and makes their paths last. If a name is no file, it must be
/// the topic that some of the rows have come from.
void read_reading_files(ReplaySettings& replay, ReadingTable& table);

/// Throws `InputError` if a run in that folder would replace one of those files.
void require_safe_from(const FilePath& folder, const ReplaySettings& replay);

void write_unused_rows(const FilePath& folder, const ReadingTable& table);

/// Writes landmarks.csv and the tables of switches if there is anything for them, and returns
/// counts and calibrations.
Facts write_reading_files(const FilePath& folder, std::span<const Landmark> landmarks,
                          const ReadingResults& results);
/// `covariance` is of the first landmarks, with three rows for each.
void write_landmark_covariance(const FilePath& folder, const Eigen::MatrixXd& covariance);

/// The worst error of a simulation's landmarks.
Facts errors_of(std::span<const Landmark> landmarks, const TagConfig& truth);

}  // namespace cenote
