#pragma once

#include "cenote/autonomy/internal/range_image.hpp"
#include "cenote/planner/internal/space/sensing.hpp"

namespace cenote {

/// How far the points of a de-skewed scan may lie off the directions of their beams.
struct Skew {
  double tilt = 0;   ///< rad that the sensor has tilted in one scan
  double shift = 0;  ///< m that it has moved

  double angle_at(double range) const { return tilt + shift / range; }
};

/// The directions in which one sensor has beams, learnt from where returns have ever come from.
/// Outdoors none may come from above, so until the upper edge of the view has shown itself, the
/// view is taken to reach as far above the sensor's horizon as below it.
class LearntPattern {
 public:
  LearntPattern() = default;
  LearntPattern(const Pose& body_from_sensor, const Points& first_hits, const FieldOfView& stated);

  const Pose& body_from_sensor() const { return body_from_sensor_; }
  /// The images are along those of the sensor's axes that make it most nearly upright.
  const Eigen::Matrix3d& image_from_sensor() const { return image_from_sensor_; }
  /// Returns whether the pattern has changed.
  bool learn(const RangeImage& image, const Skew& skew);

  bool has_beam(int column, int row) const { return beams_[RangeImage::index_of(column, row)]; }
  bool is_narrow() const { return is_narrow_; }
  bool is_planar() const { return is_planar_; }
  /// The longest of all its returns (m), up to the stated range.
  double farthest() const { return farthest_; }

  void archive(Archive& archive);

 private:
  bool shows_upper_edge(const RangeImage& image) const;
  void fill_in_beams();

  Pose body_from_sensor_ = Pose::Identity();
  Eigen::Matrix3d image_from_sensor_ = Eigen::Matrix3d::Identity();
  bool is_narrow_ = false;
  bool is_planar_ = false;
  int stated_rows_ = 0;
  double stated_range_ = 0;
  double farthest_ = 0;
  int top_row_ = -1;  // the highest with a return
  bool is_top_an_edge_ = false;
  std::vector<bool> returns_;
  std::vector<bool> beams_;
};

/// The headings in which the sensors look level, and the elevations that they cover in most of
/// those. Nothing if they have no beams yet.
std::optional<SensorView> view_of(std::span<const LearntPattern> patterns);

}  // namespace cenote
