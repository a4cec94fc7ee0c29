#pragma once

#include <deque>

#include "cenote/core/frame.hpp"

namespace cenote {

class Archive;

/// Keeps a sonar's spurious ranges out of the maps, where they would bore through rock or float in
/// open water. A range passes if the recent beams nearest to it in direction bracket it.
class SonarOutlierFilter {
 public:
  /// `fixed_from_sensor` need only be dead reckoning.
  Scan passed(const Scan& scan, const Pose& fixed_from_sensor);

  void archive(Archive& archive);

 private:
  std::deque<Vector3> recent_;  // the ends of all beams, passed or not
};

}  // namespace cenote
