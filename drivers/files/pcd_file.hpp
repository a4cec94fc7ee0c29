#pragma once

#include "cenote/drivers/files/cloud_file.hpp"

namespace cenote {

/// Reads PCL's format in any of its three encodings. Points that are not finite are kept.
Cloud read_pcd(const FilePath& path);

}  // namespace cenote
