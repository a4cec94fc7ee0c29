#pragma once

#include "cenote/planner/internal/control/heading.hpp"
#include "cenote/planner/internal/control/motion_estimate.hpp"
#include "cenote/planner/internal/control/response.hpp"
#include "cenote/planner/internal/local/rrt.hpp"
#include "cenote/planner/internal/space/sensing.hpp"

namespace cenote {

class Archive;

constexpr double kUnreachable = std::numeric_limits<double>::infinity();

/// The state that the vehicle will be in where a new plan takes over.
struct PlanStart {
  Vector3 position;
  Vector3 velocity;
  double yaw;
};

/// Where the vehicle can get to from some point.
struct Reach {
  struct ReachablePoint {
    Vector3 position;
    double distance;  ///< m
    double room;      ///< from 0 for a tight fit to 1
  };

  std::vector<ReachablePoint>
      points;                      ///< nearest first; none if the vehicle does not fit at the point
  std::vector<double> to_targets;  ///< m; infinite for those that were not reached
  bool meets_unseen_ground = false;
};

/// The motion layer that every strategy shares: how one kind of vehicle fits into the map, finds
/// short paths and follows them. Every path starts at `root()`.
class Navigator {
 public:
  virtual ~Navigator() = default;

  /// Takes the vehicle's motion. Call it first, once for each frame.
  virtual void track(const MotionEstimate& estimate) = 0;
  /// Something else has stopped the vehicle, so its last commands were not carried out.
  virtual void note_stop() = 0;
  /// Takes the newest map. It adds what the vehicle must take on trust in order to leave its start.
  virtual void observe(Octree map, const Pose& world_from_body) = 0;
  virtual const Octree& map() const = 0;
  /// Once the sensor has looked round, takes the space that it cannot see around the start on
  /// trust, as `start_space` describes. It shows in the next map that is observed.
  virtual void trust_start(const Vector3& /*start*/, const SensorView& /*view*/,
                           bool /*is_level*/) {}
  /// From the next map on, paths need only `narrow_gap_share` of the margin.
  virtual void allow_narrow_gaps() {}

  virtual Reach reach(const Vector3& from, double distance, std::span<const Vector3> targets) = 0;
  virtual PlanStart root() const = 0;
  virtual std::vector<RrtNode> grow_tree(const Box& region, Random random) = 0;
  /// Ends at `goal` or close by. It gives up on a long detour.
  virtual std::optional<Path> path_to(const Vector3& goal) = 0;
  /// The path without the detours that a search leaves in it.
  virtual Path tidied(const Path& path) const = 0;
  /// Whether the bare vehicle, with no margin, can move along a path from anywhere.
  virtual bool fits_along(const Path& path) = 0;
  /// The same in another map, such as a sample. It may be called from several threads at once.
  virtual bool fits_in(const Octree& map, const Path& path) const = 0;

  virtual void follow(const Path& path) = 0;
  /// Follows a path that the vehicle has come by, exactly and with no margin.
  virtual void back_along(const Path& travelled) = 0;
  virtual void brake() = 0;
  /// Drops the path, since the vehicle is at rest where it was last observed.
  virtual void halt() = 0;
  /// Brakes, and returns false, if the path is no longer safe or the vehicle has strayed from it.
  virtual bool keep_safe() = 0;
  /// Carries the path along when the world's frame changes.
  virtual void move(const Pose& new_from_old) = 0;
  /// The part of the path that is still ahead.
  virtual const Path& path() const = 0;
  bool has_arrived() const { return path().size() == 1; }
  /// A vehicle that steers like a car takes only the top speed from `heading`.
  virtual VelocityCommand steer(double period, const Heading& heading) = 0;
  /// The attitude of the body, when the command that `steer` gave takes effect.
  virtual Eigen::Matrix3d command_attitude() const = 0;
  /// The vehicle's response, as it has been learnt so far.
  virtual const Response& response() const = 0;
  /// Stores all but the map, which `observe` must bring again.
  virtual void archive(Archive& archive) = 0;
};

std::unique_ptr<Navigator> make_navigator(const ExplorerConfig& config, double resolution,
                                          const Pose& start, const Sensing& sensing);

}  // namespace cenote
