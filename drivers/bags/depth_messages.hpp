#pragma once

#include "cenote/drivers/bags/ros_messages.hpp"

namespace cenote {

// Each of these throws `InputError` with a cause but no place.

struct CameraInfo {
  Header header;
  size_t width = 0;  ///< of the whole sensor, as are the cameras
  Camera raw;
  Camera rectified;
  Eigen::Array2d binning = Eigen::Array2d::Ones();
  Eigen::Array2d corner = Eigen::Array2d::Zero();  ///< of the region of interest
  size_t region_width = 0;                         ///< zero for the whole sensor

  /// The camera of an image this wide. One that is narrower than the region is a scaled copy.
  Camera camera_for(size_t image_width, bool is_rectified) const;
};
CameraInfo decode_camera(const Message& message);

struct DepthMessage {
  Header header;
  DepthImage image;
};

/// The pixels' encoding, such as 16UC1, in an Image or a CompressedImage.
std::string encoding_of(const Message& message, bool is_compressed);
bool may_hold_depths(const std::string& encoding);
/// `units` is how many of a 16-bit image's make a metre.
DepthMessage decode_depth(const Message& message, double units);
/// compressedDepth as PNG or RVL, or a plain 16-bit PNG.
DepthMessage decode_compressed_depth(const Message& message, double units);

}  // namespace cenote
