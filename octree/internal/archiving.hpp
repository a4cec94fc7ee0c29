#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

class Archive;

/// A node that several maps of one archive share is stored once, and is shared again when loaded.
void transfer(Archive& archive, Octree& map);

/// Stands in for a map until one is loaded.
inline Octree blank_map() { return Octree(1); }

}  // namespace cenote
