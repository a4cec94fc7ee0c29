#pragma once

#include "cenote/drivers/sim/world.hpp"
#include "cenote/planner/robot.hpp"

namespace cenote {

/// A world as one of several robots meets it. The others are balls, which it sees and can hit.
class SharedWorld : public World {
 public:
  /// `bodies` are all the robots' true poses, and must outlive it.
  SharedWorld(const World& world, const Vehicle& vehicle, const std::vector<Pose>& bodies,
              size_t own);

  const World& without_robots() const override { return world_; }

 private:
  void cast_at_solids(const Vector3& origin, std::span<const Point> directions, double max_range,
                      std::span<float> ranges) const override;
  double distance_to_solids(const Vector3& point, double limit) const override;

  const World& world_;
  const std::vector<Pose>& bodies_;
  size_t own_;
  Vector3 centre_;  // in a body's frame
  double radius_;
};

/// `first`, and the nearest places around it that leave room for the others. Throws `InputError` if
/// there are too few.
std::vector<Pose> team_starts(const World& world, const Vehicle& vehicle,
                              const std::optional<Box>& bounds, const Pose& first, size_t count);

}  // namespace cenote
