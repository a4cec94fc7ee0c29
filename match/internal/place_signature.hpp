#pragma once

#include <array>

#include "cenote/octree/octree.hpp"

namespace cenote {

/// A level map's look, which does not depend on its origin or heading: how often two pieces of wall
/// are at each distance and at each angle to each other and to the line between them.
using PlaceSignature = std::array<uint8_t, 192>;

PlaceSignature signature_of(const Octree& map);

/// Zero for the same look. It only ranks places, and proves nothing.
int difference(const PlaceSignature& one, const PlaceSignature& other);

}  // namespace cenote
