#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/drivers/files/georeference.hpp"
#include "cenote/drivers/results/scene.hpp"

namespace cenote {

/// Writes trajectory.geojson, and map.las in UTM if the map has points. Returns where they are.
Facts write_geographic_files(const FilePath& folder, const Scene& scene,
                             const Georeference& georeference);

}  // namespace cenote
