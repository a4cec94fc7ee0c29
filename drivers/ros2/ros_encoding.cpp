#include "cenote/drivers/ros2/ros_encoding.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote {

std::string encode_pose(const Header& header, const Pose& pose, const Matrix6& covariance) {
  CdrWriter writer;
  writer.header(header).pose(pose);
  for (const double entry : covariance.reshaped()) writer.number(entry);
  return writer.data();
}

// Each pose faces along the leg that leaves it, and the last along that which arrives.
std::string encode_path(const Header& header, const Path& path) {
  CdrWriter writer;
  writer.header(header).number(static_cast<uint32_t>(path.size()));
  Vector3 leg = Vector3::UnitX();
  for (size_t i = 0; i < path.size(); ++i) {
    if (i + 1 < path.size()) leg = path[i + 1] - path[i];
    writer.header(header).pose(level_pose(path[i], std::atan2(leg.y(), leg.x())));
  }
  return writer.data();
}

std::string encode_twist(const VelocityCommand& command, const std::optional<Header>& header) {
  CdrWriter writer;
  if (header) writer.header(*header);
  for (const double part : command.linear) writer.number(part);
  return writer.zeros(2).number(command.yaw_rate).data();
}

std::string encode_string(const std::string& text) { return CdrWriter().text(text).data(); }

std::string encode_grid(const Header& header, const GridMap& grid, double resolution) {
  constexpr uint32_t kNoLoadTime = 0;
  return CdrWriter()
      .header(header)
      .number(kNoLoadTime)
      .number(kNoLoadTime)
      .number(static_cast<float>(resolution))
      .number(grid.size.x())
      .number(grid.size.y())
      .pose(level_pose({grid.origin.x(), grid.origin.y(), 0}, 0))
      .bytes(grid.cells)
      .data();
}

std::string encode_octomap(const Header& header, const std::string& binary_data,
                           double resolution) {
  return CdrWriter()
      .header(header)
      .number(true)
      .text("OcTree")
      .number(resolution)
      .bytes(binary_data)
      .data();
}

VelocityCommand decode_twist(const Message& message) {
  MessageReader reader(message);
  const Vector3 linear = reader.vector();
  const double yaw_rate = reader.vector().z();
  if (!std::isfinite(linear.squaredNorm() + yaw_rate)) throw InputError("a velocity is not finite");
  return {linear, yaw_rate};
}

std::string decode_string(const Message& message) { return MessageReader(message).text(); }

}  // namespace cenote
