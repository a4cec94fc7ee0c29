#pragma once

#include "cenote/core/frame.hpp"

namespace cenote {

/// How far (m) a wheeled vehicle's origin is above the floor that it stands on. If the scan does
/// not show that floor, this is the least that its lowest returns allow.
double origin_height_in(const Frame& frame);

}  // namespace cenote
