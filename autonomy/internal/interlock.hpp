#pragma once

#include <limits>

#include "cenote/planner/explorer.hpp"

namespace cenote {

class Archive;

/// Holds a robot at rest while it cannot trust its pose: tracking is lost, its odometry has ceased,
/// or its scans are empty.
class Interlock {
 public:
  /// Call it after each update. A narrow sensor may well face nothing, but not one that
  /// `sees_all_round`.
  void check(const Frame& frame, const Slam& slam, bool sees_all_round);
  void note_loss(const Slam& slam) { lost_after_ = slam.closures().size(); }
  /// Goes on regardless.
  void overrule();
  /// The time (s) after which a robot that is held is stuck.
  void set_patience(double seconds) { patience_ = seconds; }

  bool is_lost() const { return lost_after_.has_value(); }
  bool lacks_input() const { return (had_odometry_ && !has_odometry_) || is_blind_; }
  bool holds() const { return is_lost() || lacks_input(); }
  /// A stop.
  Plan plan() const;

  void archive(Archive& archive);

 private:
  bool has_rejoined(const Slam& slam) const;

  double patience_ = std::numeric_limits<double>::infinity();
  std::optional<size_t> lost_after_;  // the count of closures tried when tracking was lost
  bool had_odometry_ = false;
  bool has_odometry_ = false;
  bool is_blind_ = false;
  std::optional<double> last_seen_at_;  // s
  double time_ = 0;                     // s, of the last frame
  double held_since_ = 0;               // s
};

}  // namespace cenote
