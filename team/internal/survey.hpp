#pragma once

#include "cenote/graph/internal/spans.hpp"
#include "cenote/team/internal/layout.hpp"

namespace cenote::team {

/// The team's ranges and landmarks, placed in one layout. Its nodes are `kWorld` and then the
/// layout's submaps, in order.
class Survey {
 public:
  /// Two islands that landmarks join.
  struct Join {
    SubmapId first;
    SubmapId second;
    Pose first_from_second;
    bool lies_so_already;
  };

  Survey(const Atlas& atlas, const Layout& layout, const Basis& basis);

  /// Those whose ends are on one island.
  std::vector<Span> spans() const;
  /// Leaves out islands that an operator has separated.
  std::vector<Join> joins() const;
  std::vector<Landmark> landmarks(const SubmapId& main_island) const;
  std::vector<RangeVerdict> verdicts() const;

 private:
  size_t island_of(const SubmapId& id) const { return islands_[nodes_.at(id)]; }
  Spot spot_in(const Soundings& stretch, double time, const Vector3& in_to) const;
  std::optional<Spot> spot_on_track(const Soundings& stretch, double time) const;
  std::optional<Spot> far_end_of(const RadioRange& range) const;
  std::optional<Span> span_of(const Soundings& stretch, const RadioRange& range) const;

  const Atlas& atlas_;
  Basis basis_;
  std::map<SubmapId, size_t> nodes_;
  std::vector<SubmapId> ids_;  // this and the next two are by node
  std::vector<Pose> poses_;
  std::vector<size_t> islands_;  // as the nodes that they are named after
  std::vector<const Soundings*> stretches_;
  std::map<std::pair<std::string, double>, const Soundings*> by_name_and_end_;
  std::vector<LandmarkVisit> visits_;
};

}  // namespace cenote::team
