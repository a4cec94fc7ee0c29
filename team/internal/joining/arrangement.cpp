#include "cenote/team/internal/joining/arrangement.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/team/internal/joining/measurements.hpp"
#include "cenote/team/internal/joining/placed_readings.hpp"
#include "cenote/team/internal/joining/voting.hpp"

namespace cenote::team {
namespace {

// Gathers submaps into islands. An island may be turned any way round, which is too far for the
// solver, so one of two that join is first moved as a whole.
class IslandBuilder {
 public:
  IslandBuilder(const SubmapDatabase& database, const Layout& before)
      : database_(database), before_(before) {
    layout[kWorld] = {kWorld};
    for (const auto& [id, placed] : before) {
      if (database.summaries.contains(id)) layout[id] = {id, placed.island_from_submap};
    }
    for (const auto& entry : layout) members_[entry.first] = {entry.first};
  }

  void pin(const SubmapId& id) {
    const SubmapId island = before_.at(id).island;
    if (!layout.contains(id) || !layout.contains(island)) return;
    pinned_.insert(island);
    if (layout.at(id).island == id) absorb(layout.at(island).island, id, Pose::Identity());
  }

  void follow(const std::vector<Measurement>& measurements) {
    for (const bool moves : {false, true}) {
      for (const auto& [from, to, modes, is_doubtful] : measurements) {
        if (!layout.contains(from) || !layout.contains(to)) continue;
        const Placed first = layout.at(from);
        const Placed second = layout.at(to);
        if (moves) {
          join(first.island, second.island,
               first.island_from_submap * modes[0].from_from_to *
                   second.island_from_submap.inverse());
        } else if (island_before(from) == island_before(to)) {
          join(first.island, second.island, Pose::Identity());
        }
      }
    }
  }

  void join_by_landmarks(const Basis& basis) {
    for (size_t islands = 0; std::exchange(islands, members_.size()) != members_.size();) {
      const std::vector<PlacedReadings::Join> joins =
          PlacedReadings(database_, layout, basis).joins();
      if (joins.empty()) return;
      const auto& [first, second, first_from_second, lies_so_already] = joins.front();
      join(first, second, lies_so_already ? Pose::Identity() : first_from_second);
    }
  }

  void count_votes(double resolution) {
    while (true) {
      const std::vector<Proposal> proposals = proposals_for(database_, layout, before_, resolution);
      const auto best = std::ranges::find_if(proposals, &Proposal::is_carried);
      if (best == proposals.end()) return;
      join(best->first, best->second,
           best->holds_already ? Pose::Identity() : best->first_from_second);
    }
  }

  // Puts each island that is not in the world into the frame of the robot that it is named after.
  void settle_frames() {
    for (const auto& [island, members] : members_) {
      if (island == kWorld || pinned_.contains(island) || database_.summaries.at(island).previous)
        continue;
      const Pose move =
          database_.summaries.at(island).pose * layout.at(island).island_from_submap.inverse();
      for (const SubmapId& id : members) move_by(move, id);
    }
  }

  Layout layout;

 private:
  SubmapId island_before(const SubmapId& id) const {
    return id == kWorld ? kWorld : before_.at(id).island;
  }

  auto rank_of(const SubmapId& island) const {
    const bool is_root = island == kWorld || !database_.summaries.at(island).previous;
    return std::tuple(island == kWorld, pinned_.contains(island), is_root,
                      database_.priority_of(island.author), island.author, ~island.number);
  }

  void join(SubmapId first, SubmapId second, const Pose& first_from_second) {
    if (first == second || (pinned_.contains(first) && pinned_.contains(second))) return;
    if (rank_of(first) > rank_of(second)) return absorb(first, second, first_from_second);
    if (!pinned_.contains(first)) absorb(second, first, first_from_second.inverse());
  }

  void absorb(SubmapId kept, SubmapId other, const Pose& kept_from_other) {
    if (kept == other) return;
    for (const SubmapId& id : members_.at(other)) {
      move_by(kept_from_other, id);
      layout.at(id).island = kept;
      members_.at(kept).push_back(id);
    }
    members_.erase(other);
  }

  void move_by(const Pose& move, const SubmapId& id) {
    Pose& pose = layout.at(id).island_from_submap;
    pose = perturbed(move * pose, Vector6::Zero());
  }

  const SubmapDatabase& database_;
  const Layout& before_;
  std::map<SubmapId, std::vector<SubmapId>> members_;  // by island
  std::set<SubmapId> pinned_;                          // islands
};

Layout solved(Layout layout, std::vector<Measurement> measurements,
              const std::set<SubmapId>& pinned, const SubmapDatabase& database, const Basis& basis,
              MixtureMethod method) {
  constexpr double kLeastInformation = 1e-6;
  MixtureGraph graph{
      basis.motion, {}, {}, {}, PlacedReadings(database, layout, basis).range_factors()};
  std::map<SubmapId, size_t> nodes;
  for (const auto& [id, placed] : layout) {
    nodes[id] = graph.world_from_node.size();
    graph.world_from_node.push_back(placed.island_from_submap);
    graph.is_fixed.push_back(id == placed.island || pinned.contains(id));
  }
  std::ranges::move(matched_measurements(database), std::back_inserter(measurements));
  const Matrix6 mask = mask_of(basis.motion).asDiagonal();
  for (auto& [from, to, modes, is_doubtful] : measurements) {
    if (!nodes.contains(from) || !nodes.contains(to) ||
        layout.at(from).island != layout.at(to).island)
      continue;
    for (Mode& mode : modes)
      mode.information = mask * mode.information * mask + kLeastInformation * mask;
    graph.constraints.push_back({nodes.at(from), nodes.at(to), std::move(modes), is_doubtful});
  }
  optimize(graph, method);
  for (auto& [id, placed] : layout) placed.island_from_submap = graph.world_from_node[nodes.at(id)];
  layout.erase(kWorld);
  return layout;
}

}  // namespace

Layout arranged(const SubmapDatabase& database, const Layout& before, const Basis& basis,
                MixtureMethod method) {
  std::vector<Measurement> measurements = own_measurements(database, basis);
  IslandBuilder islands(database, before);
  islands.follow(measurements);
  islands.join_by_landmarks(basis);
  islands.count_votes(basis.resolution);
  islands.settle_frames();
  return solved(std::move(islands.layout), std::move(measurements), {}, database, basis, method);
}

Layout arranged_around(const std::set<SubmapId>& pinned, const SubmapDatabase& database,
                       const Layout& before, const Basis& basis, MixtureMethod method) {
  std::vector<Measurement> measurements = own_measurements(database, basis);
  IslandBuilder islands(database, before);
  for (const SubmapId& id : pinned) islands.pin(id);
  islands.follow(measurements);
  return solved(std::move(islands.layout), std::move(measurements), pinned, database, basis,
                method);
}

}  // namespace cenote::team
