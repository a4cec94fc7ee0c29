#pragma once

#include "cenote/drivers/files/georeference.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {

// Tables of numbers from one sensor each. Every result is in order of time. docs/tables.md lists
// the columns.

/// In metres or in degrees. A row whose receiver had no fix is left out.
std::vector<PositionFix> read_fixes(const FilePath& path, GpsConfig& gps);
std::vector<ImuSample> read_imu(const FilePath& path);
std::vector<Height> read_heights(const FilePath& path);
/// `camera` is the table of its mount and its intrinsics.
std::vector<FeatureImage> read_feature_tracks(const FilePath& path, const FilePath& camera);

}  // namespace cenote
