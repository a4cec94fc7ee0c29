#include "cenote/drivers/sim/built_in_worlds.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/boulder_field.hpp"
#include "cenote/drivers/sim/buildings.hpp"
#include "cenote/drivers/sim/cave.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/seabed.hpp"
#include "cenote/drivers/sim/voxel_world.hpp"

namespace cenote {

const BuiltInWorld* built_in_world(const std::string& name) {
  static constexpr std::array<BuiltInWorld, 11> kWorlds{{
      {"cave", [](uint64_t seed) { return make_voxel_world(make_cave(seed)); }, {0, 0, 0, 0}},
      {"boulders",
       [](uint64_t seed) { return make_mesh_world(make_boulder_field(seed)); },
       {0, 0, 1.2, 0}},
      {"figure-eight",
       [](uint64_t) { return make_mesh_world(make_figure_eight()); },
       {14.8, 0, 1.2, kPi}},
      {"gallery", [](uint64_t) { return make_mesh_world(make_gallery()); }, {0, 0, 1.2, 0}},
      {"garage", [](uint64_t) { return make_mesh_world(make_garage()); }, {-9.5, 0, 1.2, 0}},
      {"hall", [](uint64_t) { return make_mesh_world(make_hall()); }, {-16, -8, 1.2, 0}},
      {"rooms", [](uint64_t seed) { return make_mesh_world(make_rooms(seed)); }, {0, 0, 1, 0}},
      {"seabed", [](uint64_t seed) { return make_mesh_world(make_seabed(seed)); }, {0, 0, -15, 0}},
      {"sinkhole",
       [](uint64_t seed) { return make_voxel_world(make_sinkhole(seed)); },
       {0, 0, 0, 0}},
      {"tunnel", [](uint64_t) { return make_mesh_world(make_tunnel()); }, {-3, 0, 1.2, 0}},
      {"warehouse", [](uint64_t) { return make_mesh_world(make_warehouse()); }, {-2, 0, 1.2, 0}},
  }};
  if (name.empty()) return kWorlds.data();
  const auto* found = std::ranges::find(kWorlds, name, &BuiltInWorld::name);
  std::error_code ignored;
  return found == kWorlds.end() || std::filesystem::is_regular_file(name, ignored) ? nullptr
                                                                                   : found;
}

}  // namespace cenote
