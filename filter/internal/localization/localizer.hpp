#pragma once

#include <memory>

#include "cenote/core/frame.hpp"
#include "cenote/filter/filter_config.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// Where the first frame is believed to be. It keeps the tilt that its odometry or IMU gives it.
struct StartGuess {
  Vector3 position = Vector3::Zero();
  std::optional<double> yaw;  ///< within about ten degrees
  double error = 1;           ///< m by which the position is likely to be out
};

struct LocalizerConfig {
  FilterConfig filter;
  Motion motion = Motion::planar;
  bool casts = false;     ///< as for a sonar, rather than matching
  double max_range = 0;   ///< m
  double beam_width = 0;  ///< rad, for scans that give none
  uint64_t seed = 0;
  std::optional<StartGuess> start = std::nullopt;  ///< without one it searches the whole map
};

enum class LocalizationStatus {
  lost,       ///< the pose is only a guess
  hindsight,  ///< it was lost then, and has been dead-reckoned back from where it converged
  converged,
};

struct LocalizedPose {
  double time = 0;
  Pose map_from_body = Pose::Identity();
  LocalizationStatus status = LocalizationStatus::lost;
};

/// Follows frames in a map that does not change, and says whether it can be believed.
class Localizer {
 public:
  virtual ~Localizer() = default;

  const LocalizedPose& update(const Frame& frame);
  /// The pose and status of every frame so far.
  const std::vector<LocalizedPose>& path() const { return path_; }
  bool is_converged() const {
    return !path_.empty() && path_.back().status == LocalizationStatus::converged;
  }
  /// Why it has not converged, for people.
  const std::string& doubt() const { return doubt_; }
  /// How often it has been lost after converging.
  size_t losses() const { return losses_; }
  /// Up to `count` equally likely values of `map_from_body`.
  virtual std::vector<Pose> hypotheses(size_t count) const = 0;

 protected:
  struct Finding {
    Pose map_from_body;
    Pose track_from_body;      ///< in a frame that drifts but never jumps
    std::string doubt;         ///< empty if it has converged
    size_t scans_doubted = 0;  ///< before this one, if it has just been lost
  };

  virtual Finding locate(const Frame& frame) = 0;

 private:
  std::vector<LocalizedPose> path_;
  std::vector<Pose> unplaced_;  // in the track frame, since it was last converged
  std::string doubt_;
  size_t losses_ = 0;
};

/// Throws `InputError` for a map with no surfaces.
std::unique_ptr<Localizer> make_localizer(const Octree& map, const LocalizerConfig& config);

/// The pose that a guess stands for, if the first frame has this one in its own frame.
Pose guessed_pose(const StartGuess& guess, const Pose& track_from_body);

}  // namespace cenote
