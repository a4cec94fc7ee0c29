#pragma once

#include "cenote/drivers/files/log.hpp"

namespace cenote {

// A folder's tables are known by their names, which docs/tables.md lists. No other is opened.

/// The table with the first of these names that is there, in any case and with any usual
/// extension. It is empty if there is none.
FilePath table_in(const FilePath& folder, std::initializer_list<std::string_view> names);
/// Whether it, or a robot's folder in it, has a table that can place a robot.
bool has_sensor_tables(const FilePath& folder);
/// robot0, robot1 and so on, in order.
std::vector<FilePath> robot_folders_in(const FilePath& folder);

/// Gives the log the readings and fixes in its folder, unless `options` names others or none.
/// Ranges and sightings that name another robot are left out, if the log names its own.
void add_tables(const FilePath& folder, const LogOptions& options, Log& log);
/// Likewise for the tables of places. `folder` may be empty. Returns the names of those from it.
std::vector<std::string> add_places(const FilePath& folder, const LogOptions& options,
                                    ReadingTable& readings);
/// Nothing if there is no such table, or `options` leaves the IMU out.
std::vector<ImuSample> imu_in(const FilePath& folder, const LogOptions& options, Log& log);
/// Those after one time, and up to a little after the other.
std::vector<ImuSample> imu_between(std::span<const ImuSample> all, double after, double until);

}  // namespace cenote
