#pragma once

#include "cenote/segslam/slam.hpp"
#include "cenote/team/internal/coordination/member.hpp"
#include "cenote/team/internal/coordination/own_submap.hpp"
#include "cenote/team/internal/sharing/packing.hpp"

namespace cenote::team {

/// Says where a submap at a robot's start is in the world. `sigma` is in m.
Correction known_start(const SubmapId& submap, const Pose& world_from_submap, double sigma);

/// Turns a robot's closed segments into submaps, and publishes them with the links between them.
class SubmapPublisher {
 public:
  /// The robot's start stands as a submap with no map, so that it has a frame to report in from the
  /// first scan. With `world_from_start`, that is known to the whole team.
  void begin(Member& member, const Pose& own_from_start,
             const std::optional<Pose>& world_from_start);
  bool has_begun() const { return !submaps_.empty(); }

  /// Shares the closed segments once they are long enough, or if `is_urgent` in any case. With
  /// `is_final`, the robot's own graph is solved for good.
  void update(Slam& slam, Member& member, bool is_urgent, bool is_final);
  /// Sends the keyframes that are in no submap yet, if no submap has gone out for a while.
  void update_open(Slam& slam, Member& member, double now);
  /// Whether it has shared all closed segments.
  bool is_settled(Slam& slam) const;

  const std::vector<OwnSubmap>& submaps() const { return submaps_; }
  std::vector<OwnSubmap>& submaps() { return submaps_; }

  void archive(Archive& archive) { archive(submaps_, next_); }

 private:
  // The first keyframe that is in no submap.
  struct Cursor {
    size_t segment = 0;
    size_t keyframe = 0;

    void archive(Archive& archive) { archive(segment, keyframe); }
  };
  struct Draft {
    OwnSubmap submap;
    Package package;
    bool follows_loss = false;
    Cursor next;
  };

  void start_packing(Slam& slam, const Member& member, bool is_urgent);
  void publish(Draft draft, Slam& slam, Member& member, bool is_final);
  std::vector<Link> closures_of_newest(Slam& slam, const Member& member, bool is_final) const;

  std::vector<OwnSubmap> submaps_;
  Cursor next_;
  BackgroundTask<Draft> packing_;
  BackgroundTask<OpenSubmap> packing_open_;
  size_t submaps_timed_ = 0;
  double last_sent_at_ = 0;  // s
};

}  // namespace cenote::team
