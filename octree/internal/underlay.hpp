#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// `map`, with the weakest free evidence wherever it knows nothing and `guess` is free.
Octree underlaid(Octree map, const Octree& guess);

}  // namespace cenote
