#pragma once

#include "cenote/team/internal/coordination/member.hpp"

namespace cenote::team {

/// What an operator may say, one to a line. Lengths are in metres and yaw in radians.
constexpr const char* kCorrectionForms =
    "move SUBMAP DX,DY,DZ[,DYAW]\n"
    "anchor SUBMAP\n"
    "prior SUBMAP X,Y,Z,YAW SIGMA\n"
    "delete SUBMAP\n"
    "separate ROBOT ROBOT\n"
    "undo NUMBER";

/// Publishes the correction, and returns its number. Throws `InputError` if it makes no sense.
uint32_t correct(Member& member, const std::string& text);

}  // namespace cenote::team
