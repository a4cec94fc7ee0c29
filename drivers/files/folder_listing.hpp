#pragma once

#include <vector>

#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

/// A folder's files, bar hidden ones, with 2 before 10 and 12.25 before 12.5.
std::vector<FilePath> files_in(const FilePath& folder);

}  // namespace cenote
