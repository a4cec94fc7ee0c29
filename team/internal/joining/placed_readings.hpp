#pragma once

#include "cenote/graph/internal/range_factors.hpp"
#include "cenote/team/internal/sharing/layout.hpp"

namespace cenote::team {

/// The team's ranges and landmarks, placed in one layout. Its nodes are `kWorld` and then the
/// layout's submaps, in order.
class PlacedReadings {
 public:
  /// Two islands that landmarks join.
  struct Join {
    SubmapId first;
    SubmapId second;
    Pose first_from_second;
    bool lies_so_already;
  };

  PlacedReadings(const SubmapDatabase& database, const Layout& layout, const Basis& basis);

  /// The factors whose ends are on one island.
  std::vector<RangeFactor> range_factors() const;
  /// Leaves out islands that an operator has separated.
  std::vector<Join> joins() const;
  std::vector<Landmark> landmarks(const SubmapId& main_island) const;
  std::vector<RangeVerdict> verdicts() const;

 private:
  size_t island_of(const SubmapId& id) const { return islands_[nodes_.at(id)]; }
  GraphPoint point_in(const ReadingBatch& stretch, double time, const Vector3& in_to) const;
  std::optional<GraphPoint> point_on_track(const ReadingBatch& stretch, double time) const;
  std::optional<GraphPoint> far_end_of(const RadioRange& range) const;
  std::optional<RangeFactor> factor_of(const ReadingBatch& stretch, const RadioRange& range) const;

  const SubmapDatabase& database_;
  Basis basis_;
  std::map<SubmapId, size_t> nodes_;
  std::vector<SubmapId> ids_;  // this and the next two are by node
  std::vector<Pose> poses_;
  std::vector<size_t> islands_;  // as the nodes that they are named after
  std::vector<const ReadingBatch*> stretches_;
  std::map<std::pair<std::string, double>, const ReadingBatch*> by_name_and_end_;
  std::vector<LandmarkVisit> visits_;
};

}  // namespace cenote::team
