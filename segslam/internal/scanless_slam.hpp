#pragma once

#include "cenote/filter/internal/readings/start_search.hpp"

namespace cenote {

/// SLAM for robots with no range sensor. Kalman filters track them, one for each rival reading of
/// the sightings, and the likeliest one's graph is solved whole at the end.
class ScanlessSlam {
 public:
  explicit ScanlessSlam(Motion motion) : motion_(motion) {}

  /// Call it before the first frame. The first robot is the one whose frames `add` takes.
  void set_team(std::vector<std::string> names) { names_ = std::move(names); }
  /// Of another that has had no frame either.
  void take_team_of(const ScanlessSlam& other) {
    names_ = other.names_;
    teammates_frames_ = other.teammates_frames_;
  }
  const std::vector<std::string>& team() const { return names_; }
  /// The other robots' frames of the moment that `add` gets next.
  void set_teammates_frames(std::vector<Frame> frames) { teammates_frames_ = std::move(frames); }

  /// Throws `InputError` for a frame that is earlier than the last. Returns `world_from_body`.
  Pose add(Frame frame);
  void finish();

  /// The likeliest hypothesis, with hindsight if the run has just been finished. There must have
  /// been a frame.
  const ReadingFilter& best() const {
    return smoothed_ ? *smoothed_ : tracking_.hypotheses[0].filter;
  }
  /// A pose for each frame.
  Trajectory trajectory(size_t robot) const;
  size_t frame_count() const { return times_.size(); }
  size_t hypothesis_count() const { return tracking_.hypotheses.size(); }
  /// How often a doubtful sighting has been followed both ways.
  size_t rivals_followed() const { return tracking_.rivals_followed; }

  /// Only the frames are stored, and loading tracks them again.
  void archive(Archive& archive);

 private:
  struct Hypothesis {
    ReadingFilter filter;
    double since = 0;  // s, when it split off
  };

  struct Tracking {
    Starts starts;
    std::vector<Hypothesis> hypotheses;  // likeliest first
    size_t rivals_followed = 0;

    void take(const TeamStep& step);
  };

  double last_imu_time(size_t robot) const;
  void merge_into_pending(TeamStep frames);
  bool is_step_due() const;
  void take_step(size_t count);
  void search_and_restart(Tracking& tracking, std::span<const TeamStep> steps) const;

  Motion motion_;
  std::vector<std::string> names_{""};
  std::vector<Frame> teammates_frames_;
  std::vector<double> times_;  // of every frame
  std::vector<TeamStep> steps_;
  TeamStep pending_;  // the frames since the last step, as one
  Tracking tracking_;
  double next_search_ = 0;  // s after the first step
  std::optional<ReadingFilter> smoothed_;
};

}  // namespace cenote
