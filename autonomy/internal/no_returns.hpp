#pragma once

#include "cenote/autonomy/internal/learnt_pattern.hpp"

namespace cenote {

/// Works out how far the beams that gave no return are clear. Such a beam may have met nothing, or
/// a dark surface, or it may have been lost, and only the returns around it tell these apart:
///
/// - A few cells with no return are lost beams, and clear nothing.
/// - Nor does a hole with near returns above and below it, which is a dark patch or a window.
/// - Any other hole is clear as far as the return below it. That is where the ground fades out of
///   range, or else the wall that the beam passes over, or the foot of a dark surface.
/// - With no return below, it is clear for half the range, within which even a dark surface should
///   show. That takes a wide hole that lasts three scans, as a lost packet does not.
class NoReturnModel {
 public:
  /// Returns the beams' ends, in the sensor's frame. They stop `margin` (m) short of those limits.
  Points infer(const RangeImage& image, const LearntPattern& pattern, const Skew& skew,
               double margin);

  void archive(Archive& archive);

 private:
  bool is_lastingly_empty(int column, const LearntPattern& pattern) const;

  std::vector<uint8_t> scans_open_below_ = std::vector<uint8_t>(RangeImage::kColumns);
  uint64_t scans_ = 0;
};

}  // namespace cenote
