#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

constexpr const char* kStateName = "state.cenote";

/// A path as it should stand in config.toml, so that the run can be repeated from anywhere.
std::string lasting_path(const std::string& path);

/// Throws `InputError` if writing there would replace a file without `--force`.
void require_vacant(const FilePath& path, const Request& request);

/// Makes the folder for a run's results. Throws `InputError` if it cannot be written, or if it
/// holds a run other than that in the folder `resumed` and the request does not force it.
FilePath claimed_folder(const Request& request, const std::string& command,
                        const FilePath& resumed = {});

/// Removes the files that only some runs write, which one that is being replaced may have left.
void remove_extras(const FilePath& folder);

}  // namespace cenote
