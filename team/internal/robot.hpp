#pragma once

#include "cenote/planner/internal/company.hpp"
#include "cenote/team/internal/borrowed_map.hpp"
#include "cenote/team/internal/condenser.hpp"
#include "cenote/team/internal/contributor.hpp"
#include "cenote/team/internal/sounder.hpp"

namespace cenote::team {

/// Joins one robot's SLAM and planner to its team. Both go on working in the robot's own frame, so
/// nothing that the team does can make it jump. `now` (s) is the robot's own clock.
///
///     mask(frame) → Slam::update → share(slam) → company(slam) → Explorer::plan → announce(plan)
class Robot {
 public:
  Robot(Member member, const Vehicle& vehicle);

  Member& member() { return member_; }
  const Member& member() const { return member_; }

  /// See `Contributor::begin`. It does nothing for a robot that has been resumed.
  void begin(const Pose& own_from_start, const std::optional<Pose>& world_from_start);
  /// Takes out the beams that ended on a teammate.
  void mask(Frame& frame, Slam& slam, double now);
  void share(Slam& slam, double now);
  /// The same once SLAM has finished. Returns whether more is to come.
  bool share_rest(Slam& slam);
  /// The teammates on its island, and their maps. With `waits`, those are drawn to the end first.
  Company company(Slam& slam, double now, bool waits = false);
  /// Tells the others where it is, and with a plan where it is going.
  void announce(Slam& slam, double now, const Plan* plan, const std::optional<Vector3>& goal);

  /// In the frame of each scan's island.
  Trajectory trajectory(Slam& slam) const;
  /// Those of its submaps on that island, and in its frame.
  std::vector<Keyframe> keyframes(Slam& slam, const SubmapId& island) const;
  const std::vector<OwnSubmap>& submaps() const { return contributor_.submaps(); }

  void archive(Archive& archive);

 private:
  Pose own_from_body(const Slam& slam) const;
  std::optional<Pose> own_from_submap(const SubmapId& id, const Vector3& near,
                                      const Placements& placements) const;
  std::vector<Companion> companions(const Placements& placements, double now) const;
  Path unshared_paths_of(MemberId author, const Placements& placements) const;

  Member member_;
  Vehicle vehicle_;
  Contributor contributor_;
  Condenser condenser_;
  Sounder sounder_;
  BorrowedMap borrowed_;
  std::optional<Pose> last_odometry_;
  Path trail_;  // since the last submap
  size_t submaps_seen_ = 0;
  std::pair<double, Vector3> rest_{0, Vector3::Zero()};  // since when, and where
  double condense_due_ = 0;
  double beacon_due_ = 0;
  std::optional<std::pair<double, Vector3>> last_place_;  // a time, and a point in the track frame
};

}  // namespace cenote::team
