#pragma once

#include "cenote/drivers/bags/cdr_writer.hpp"
#include "cenote/drivers/files/grid_map_file.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

// The messages that a live robot exchanges beyond those in bags, as CDR.

std::string encode_pose(const Header& header, const Pose& pose, const Matrix6& covariance);
std::string encode_path(const Header& header, const Path& path);
/// A Twist message. With a header it is a TwistStamped.
std::string encode_twist(const VelocityCommand& command,
                         const std::optional<Header>& header = std::nullopt);
std::string encode_string(const std::string& text);
std::string encode_grid(const Header& header, const GridMap& grid, double resolution);
std::string encode_octomap(const Header& header, const std::string& binary_data, double resolution);

/// These two decoders throw `InputError` for a malformed message.
VelocityCommand decode_twist(const Message& message);
std::string decode_string(const Message& message);

}  // namespace cenote
