#pragma once

#include "cenote/drivers/files/input_config.hpp"
#include "cenote/drivers/files/mesh_file.hpp"

namespace cenote {

/// The unit (m) of a mesh or a cloud with these bounds: the one that is `given`, or else one that
/// makes it the size of a building. Announces any doubt, with the setting's `key`.
double world_unit_for(const Box& bounds, double given, const std::string& key, const FilePath& path,
                      bool is_checked);

/// In metres and with z up, as `input` says or as its size and shape suggest.
Mesh checked_world(Mesh mesh, const FilePath& path, const InputConfig& input);
std::vector<Vector3> checked_world(std::vector<Vector3> cloud, const FilePath& path,
                                   const InputConfig& input);

}  // namespace cenote
