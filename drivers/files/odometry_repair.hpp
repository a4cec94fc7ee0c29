#pragma once

#include <deque>
#include <string>

#include "cenote/drivers/files/input_config.hpp"

namespace cenote {

/// Makes odometry continuous across resets and glitches, and warns of each. A jump is a step that
/// no vehicle could make, or one that lands on zero from afar. The step before it stands in for it.
class OdometryRepair {
 public:
  /// `source` names the file or topic in warnings.
  explicit OdometryRepair(std::string source, bool has_times = true, bool only_warns = false)
      : source_(std::move(source)), has_times_(has_times), only_warns_(only_warns) {}

  /// Takes each pose in turn. Their indices must rise.
  void add(size_t index, const StampedPose& raw);
  /// For the pose with an index that has been reached.
  Pose repaired_from_raw(size_t index) const;

 private:
  struct Jump {
    size_t index;
    StampedPose before;
    double size;
    Pose repaired_from_raw;
    bool is_return;  // to where the jump before it left from
  };

  double usual_step() const;
  bool is_jump(const StampedPose& raw) const;
  bool undoes_last_jump(const StampedPose& raw) const;
  Pose expected_at(double time) const;
  void warn_of(const Jump& jump, const StampedPose& raw) const;

  std::string source_;
  bool has_times_;
  bool only_warns_;
  std::deque<StampedPose> recent_;  // repaired
  Pose last_raw_ = Pose::Identity();
  double changed_at_ = 0;  // s; some sources repeat a pose between their updates
  std::vector<Jump> jumps_;
};

/// A whole table of poses, as each format that is asked for means them.
class OdometryTable {
 public:
  OdometryTable(Trajectory read, std::string source, bool has_times)
      : read_(std::move(read)), source_(std::move(source)), has_times_(has_times) {}

  const Trajectory& in(const PoseFormat& format);

 private:
  Trajectory read_;
  std::string source_;
  bool has_times_;
  std::optional<PoseFormat> format_;  // of `poses_`
  Trajectory poses_;
};

}  // namespace cenote
