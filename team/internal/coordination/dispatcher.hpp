#pragma once

#include "cenote/team/internal/coordination/order_sender.hpp"
#include "cenote/team/internal/coordination/teammates_map.hpp"
#include "cenote/team/internal/coordination/view_finder.hpp"

namespace cenote::team {

/// Leads a team from its station. Each robot that is waiting gets the nearest target, or else the
/// nearest view that no other is going to. When none is left, all are told to finish.
class Dispatcher {
 public:
  /// One goal, and what has come of it.
  struct Assignment {
    std::string robot;
    Vector3 goal;  ///< in the frame of the station's map
    bool is_target = false;
    double given_at = 0;  ///< s
    double ended_at = 0;
    std::string outcome = {};  ///< empty while it is under way; else "arrived", or why it failed
  };

  /// `robot` describes the team's vehicles and sensors. `targets` are places to visit first.
  Dispatcher(const Member& station, const TeamKey& key, const ExplorerConfig& robot, Path targets);

  /// Call it before each of the station's steps.
  void step(Member& station, double now);
  /// Whether nothing is left, and every robot has ended or is lost.
  bool is_done() const { return is_done_; }
  const std::vector<Assignment>& assignments() const { return assignments_; }

 private:
  // A robot by its name, since its id is new after a restart.
  struct Worker {
    MemberId id = 0;
    RobotStatus status;
    std::optional<Vector3> position;  // if it is on the station's island
    double heard_at = 0;
    std::optional<size_t> assignment;
    std::optional<uint32_t> unanswered;  // the number of its order
    double idle_since = 0;
    bool was_told_to_finish = false;
  };

  void listen(const Member& station, const SubmapId& island);
  void close(Worker& worker, const std::string& outcome);
  bool is_ready(const Worker& worker, const Member& station) const;
  bool give_goal(const std::string& name, Worker& worker, const SubmapId& island);
  bool is_lost(const Worker& worker) const;

  ExplorerConfig config_;
  Path targets_;
  OrderSender orders_;
  TeammatesMap map_;
  std::optional<ViewFinder> views_;
  SubmapId island_;  // that the views are in
  std::map<std::string, Worker> workers_;
  std::vector<Assignment> assignments_;
  double now_ = 0;
  double search_due_ = 0;
  double busy_at_ = 0;  // when there last was, or may have been, something left
  bool is_finishing_ = false;
  bool is_done_ = false;
};

}  // namespace cenote::team
