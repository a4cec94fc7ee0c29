#pragma once

#include <set>

#include "cenote/planner/internal/goals/tour_selector.hpp"

namespace cenote {

/// Explores as `TourSelector` does, but turns aside to close a loop when the robot is unsure of
/// itself: through known space to an old place nearby, or through the unseen where an old segment's
/// shape predicts one.
class ActiveSelector : public GoalSelector {
 public:
  explicit ActiveSelector(const ExplorerConfig& config) : explorer_(config) {}

  std::optional<Goal> choose(PlanningContext& context, const std::optional<Goal>& current) override;

  void archive(Archive& archive) override;

 private:
  struct Revisit {
    size_t segment;
    double sigma;                      // m, when it began
    std::vector<AnchoredPoint> stops;  // the last comes first
    std::string reason;
  };
  struct Crossing {
    std::vector<AnchoredPoint> path;
    Decision decision;
  };

  static Revisit revisit_of(const Belief::Visit& visit, const Vector3& place,
                            const PlanningContext& context);
  static std::optional<Revisit> revisit_beyond(const Crossing& crossing,
                                               std::span<const Belief::Visit> visits,
                                               const PlanningContext& context);
  std::optional<Revisit> revisit_worth_making(std::span<const Belief::Visit> visits,
                                              const PlanningContext& context);
  std::optional<Revisit> revisit_of_start(std::span<const Belief::Visit> visits,
                                          const PlanningContext& context);
  std::optional<Goal> go_on_revisiting(std::span<const Belief::Visit> visits,
                                       const PlanningContext& context);
  /// Also says when a predicted loop was passed over.
  std::optional<Decision> look_for_crossing(std::span<const Belief::Visit> visits,
                                            PlanningContext& context);
  std::optional<Goal> go_on_crossing(PlanningContext& context);

  TourSelector explorer_;
  std::optional<Revisit> revisit_;
  std::optional<Crossing> crossing_;
  std::set<size_t> revisited_;           // segments
  std::vector<AnchoredPoint> foreseen_;  // foci at which loops have been predicted
  bool has_revisited_start_ = false;
};

}  // namespace cenote
