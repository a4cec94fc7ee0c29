#pragma once

#include "cenote/planner/internal/global/teammates.hpp"
#include "cenote/planner/internal/vehicles/navigator.hpp"

namespace cenote {

// Each place of a formation is some way back along the leader's route, and some way to one side of
// it. So the shape bends with the route, and becomes a chain when the sides are drawn in.

/// The distance (m) between neighbours.
double formation_spacing(const Vehicle& vehicle);

/// Where the follower of some rank, from 1, should be `seconds` from now. `side_share` draws the
/// place in towards the route.
Vector3 formation_place(const FormationLead& lead, size_t rank, double spacing, double seconds = 0,
                        double side_share = 1);

/// Keeps the leader's route, and narrows the shape wherever it does not fit along that.
class FormationLeader {
 public:
  /// `fits` says whether a follower can go straight from one point to another.
  void update(const FormationRole& role, const Pose& world_from_body, const Navigator& navigator,
              const Vehicle& vehicle, double period,
              const std::function<bool(const Vector3&, const Vector3&)>& fits);
  const FormationLead& lead() const { return lead_; }
  /// It slows down for followers that are behind their places.
  double top_speed(const FormationRole& role, std::span<const Teammate> others,
                   const Vehicle& vehicle) const;
  void move(const Pose& new_from_old);

 private:
  Path trail_;
  FormationLead lead_;
  double clear_seconds_ = 0;
};

/// The speed (m/s) at which a robot can still stop for those in formation with it.
double speed_before(std::span<const Teammate> others, const Path& path, const Vehicle& vehicle);

}  // namespace cenote
