#pragma once

#include "cenote/drivers/files/cloud_file.hpp"

namespace cenote {

/// By extension: .las, .laz or .e57.
bool is_survey_file(const FilePath& path);

/// Each scan of the file, in the file's frame. laspy and pye57 do the reading, in a process of
/// their own, since Debian 12 has no C++ library for LAZ or E57.
std::vector<Cloud> read_survey(const FilePath& path);

}  // namespace cenote
