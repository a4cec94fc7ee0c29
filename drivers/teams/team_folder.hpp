#pragma once

#include "cenote/drivers/results/scene.hpp"
#include "cenote/drivers/teams/local_team.hpp"

namespace cenote {

/// Writes the state and all results of a settled team, with `extra` added to the summary. The
/// scene's summary is that of summary.json, with `out` added. The record's `update_ms` are those of
/// all robots.
Scene write_team_folder(const FilePath& folder, LocalTeam& local_team, const RunRecord& record,
                        const std::string& title, const Facts& extra, const Reporter* reporter);

/// Applies a correction, and says so.
std::string reply_to(const std::string& correction, team::Member& member);

}  // namespace cenote
