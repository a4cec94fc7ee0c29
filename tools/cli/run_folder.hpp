#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/tools/cli/request.hpp"

namespace cenote {

/// Makes the folder for a run's results. Throws `InputError` if it cannot be written, or if it
/// holds a run other than that in the folder `resumed` and the request does not force it.
FilePath claimed_folder(const Request& request, const std::string& command,
                        const FilePath& resumed = {});

/// Removes the files that only some runs write, which one that is being replaced may have left.
void remove_extras(const FilePath& folder);

}  // namespace cenote
