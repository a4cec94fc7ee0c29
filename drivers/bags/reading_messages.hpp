#pragma once

#include "cenote/drivers/bags/ros_messages.hpp"
#include "cenote/drivers/files/georeference.hpp"
#include "cenote/drivers/vision/image.hpp"

namespace cenote {

// Each of these throws `InputError` with a cause but no place.

/// A NavSatFix, with its frame. Nothing if the receiver had no fix.
std::optional<std::pair<std::string, PositionFix>> decode_fix(const Message& message,
                                                              GpsConfig& gps);

/// A Range whose frame names the other radio. Nothing if it is out of the message's own limits.
std::optional<RadioRange> decode_radio_range(const Message& message);
/// Whether a Range has no beam, as a radio's has not.
bool is_from_radio(const Message& message);

struct BrightnessMessage {
  Header header;
  BrightnessImage image;
};
bool holds_brightness(const std::string& encoding);
BrightnessMessage decode_brightness(const Message& message);

}  // namespace cenote
