#pragma once

#include "cenote/drivers/bags/frame_tree.hpp"
#include "cenote/drivers/bags/sensors.hpp"

namespace cenote {

/// By its name: odom, map, world and the like.
bool is_named_as_fixed(const std::string& frame);

/// For a cloud that some node has moved into the body's frame or a fixed one, finds in tf the frame
/// that moves with it and those of its lidars. Returns a note of that, if it is so.
std::string find_beam_origins(Sensor& sensor, MessageStore& bag, FrameTree& frames,
                              const InputConfig& input);

}  // namespace cenote
