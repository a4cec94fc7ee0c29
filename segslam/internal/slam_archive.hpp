#pragma once

#include "cenote/segslam/slam.hpp"

namespace cenote {

class Archive;

/// Saves and loads SLAM's state.
class SlamArchive {
 public:
  /// To load, `slam` must be new and have the saved run's settings, with none left open. It then
  /// goes on exactly as the saved one would have.
  static void archive(Archive& archive, Slam& slam);

  /// The next frame is from another log, and may be anywhere. It starts an island of its own, until
  /// a closure joins that to the map.
  static void start_new_log(Slam& slam);
};

}  // namespace cenote
