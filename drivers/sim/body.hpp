#pragma once

#include "cenote/drivers/sim/world.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

class Archive;

/// How a vehicle truly moves in a world, within its limits. Hitting something stops it dead.
class Body {
 public:
  struct Outcome {
    Pose world_from_body;
    double gap;  ///< m between it and the world on the way; negative if it had a mishap
    bool went_over_edge = false;
  };

  virtual ~Body() = default;
  /// Where it comes to rest if it is set down at `start`. Throws `InputError` if it does not fit.
  virtual Pose set_down(const Pose& start) const = 0;
  /// A gap of more than `widest_gap` may be reported as that.
  virtual Outcome move(const Pose& from, const VelocityCommand& command, double duration,
                       double widest_gap) = 0;

  virtual void archive(Archive& archive) = 0;
};

/// With a `lag` (s) its velocity trails the command, and a hovering vehicle that `flies` tilts to
/// accelerate. It must then be moved in steps that are short against that lag.
std::unique_ptr<Body> make_body(const World& world, const Vehicle& vehicle, double lag = 0,
                                bool flies = false);

/// From the body's origin to the middle of a wheeled vehicle's roof, or to a sphere's centre.
Vector3 roof_offset(const Vehicle& vehicle);

}  // namespace cenote
