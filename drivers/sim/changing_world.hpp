#pragma once

#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/sim/world.hpp"

namespace cenote {

/// What moves in a simulated world.
struct WorldChanges {
  /// A door or a piece of furniture, which is there for some of the time.
  struct Door {
    Box box;
    double from = 0;  ///< s
    double until = 0;
  };

  int walkers = 0;
  std::vector<Door> doors = {};
  uint64_t seed = 0;
  Vector3 start = Vector3::Zero();  ///< of a robot; the walkers are on its floor, and start apart
  Box region = {};                  ///< that they stay in
};

/// A world with doors and with people. Those are upright cylinders that walk along random straight
/// legs at 6 km/h, slow down only to turn, and take no notice of robots or of each other. All of it
/// follows from the seed and the time, so each robot of a team can have its own.
class ChangingWorld : public World {
 public:
  static constexpr double kWalkerRadius = 0.25;  ///< m
  static constexpr double kWalkerHeight = 1.7;

  /// Throws `InputError` if there is no room for walkers.
  ChangingWorld(const World& world, WorldChanges changes);

  void set_time(double time);
  const World& fixed() const { return fixed_; }
  /// From a point to the nearest walker (m).
  double gap_to_walkers(const Vector3& point) const;

 private:
  struct Leg {
    Vector3 from;
    Vector3 to;
    double start = 0;  // s
  };
  struct Walker {
    Random random;
    std::vector<Leg> legs;
    Vector3 feet = Vector3::Zero();
  };

  void cast_at_solids(const Vector3& origin, std::span<const Point> directions, double max_range,
                      std::span<float> ranges) const override;
  double distance_to_solids(const Vector3& point, double limit) const override;
  Vector3 next_stop(const Vector3& feet, Random& random) const;

  const World& world_;
  const World& fixed_;
  WorldChanges changes_;
  std::vector<Walker> walkers_;
  std::vector<Box> shut_;
};

}  // namespace cenote
