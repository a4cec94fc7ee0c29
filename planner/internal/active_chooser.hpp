#pragma once

#include <set>

#include "cenote/planner/internal/tour_chooser.hpp"

namespace cenote {

/// Explores as `TourChooser` does, but turns aside to close a loop when the robot is unsure of
/// itself: through known space to an old place nearby, or through the unseen where a graft predicts
/// one.
class ActiveChooser : public GoalChooser {
 public:
  explicit ActiveChooser(const ExplorerConfig& config) : explorer_(config) {}

  std::optional<Goal> choose(Situation& now, const std::optional<Goal>& current) override;

  void archive(Archive& archive) override;

 private:
  struct Revisit {
    size_t segment;
    double sigma;               // m, when it began
    std::vector<Tether> stops;  // the last comes first
    std::string reason;
  };
  struct Crossing {
    std::vector<Tether> path;
    Decision decision;
  };

  static Revisit revisit_of(const Belief::Visit& visit, const Vector3& place, const Situation& now);
  static std::optional<Revisit> revisit_beyond(const Crossing& crossing,
                                               std::span<const Belief::Visit> visits,
                                               const Situation& now);
  std::optional<Revisit> revisit_worth_making(std::span<const Belief::Visit> visits,
                                              const Situation& now);
  std::optional<Goal> go_on_revisiting(std::span<const Belief::Visit> visits, const Situation& now);
  /// Also says when a predicted loop was passed over.
  std::optional<Decision> look_for_crossing(std::span<const Belief::Visit> visits, Situation& now);
  std::optional<Goal> go_on_crossing(Situation& now);

  TourChooser explorer_;
  std::optional<Revisit> revisit_;
  std::optional<Crossing> crossing_;
  std::set<size_t> revisited_;    // segments
  std::vector<Tether> foreseen_;  // foci at which loops have been predicted
};

}  // namespace cenote
