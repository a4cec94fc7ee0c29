#pragma once

#include "cenote/drivers/sim/world.hpp"

namespace cenote {

struct BuiltInWorld {
  std::string_view name;
  std::unique_ptr<World> (*make)(uint64_t seed);
  std::array<double, 4> start;  ///< x, y, z and yaw
};

/// Null if there is none of that name, or if a file has it. The empty name is the cave's.
const BuiltInWorld* built_in_world(const std::string& name);

}  // namespace cenote
