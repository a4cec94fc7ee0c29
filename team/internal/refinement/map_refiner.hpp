#pragma once

#include <map>
#include <set>

#include "cenote/filter/internal/localization/prior_map.hpp"
#include "cenote/team/internal/refinement/information.hpp"

namespace cenote::team {

/// What one robot's own sightings have added to the map since its last record.
struct Refinement {
  uint32_t author = 0;
  uint32_t number = 0;
  std::vector<size_t> landmarks;
  Information added;
};

/// One robot's part in improving a prior map with no server (Lázaro, 2015). Robots do not measure
/// each other, so what each learns of the map is independent, and their records simply add up. A
/// step involves only the landmarks in the tiles in view.
class MapRefiner {
 public:
  /// The map must outlive it.
  MapRefiner(const PriorMap& prior, uint32_t author, const LevelEstimate& start);

  /// Returns the pose at which the step's sightings were linearised.
  LevelPose step(const LevelStep& step);
  const LevelPose& pose() const { return pose_; }

  Refinement publish();
  /// Records may come late, in any order and more than once.
  void receive(const Refinement& record);
  /// Those of its own, and of any author's, that `other` lacks.
  std::vector<Refinement> repairs_for(const MapRefiner& other) const;

  /// The prior, with all that it has measured and received.
  PriorMap map() const;

 private:
  using Tile = std::pair<int64_t, int64_t>;

  Tile tile_of(size_t landmark) const;
  void leave_region();
  void enter_region(const std::set<Tile>& tiles);
  Information own_likelihood() const;

  const PriorMap& prior_;
  uint32_t author_;
  LevelPose pose_;
  std::map<std::pair<uint32_t, uint32_t>, Refinement> records_;
  std::map<uint32_t, uint32_t> applied_counts_;  // by author
  uint32_t published_count_ = 0;

  // These are over every landmark.
  Information others_;     // the prior, and the teammates' records
  Information published_;  // the sum of its own records
  Information own_;        // over the pose that it entered the region at, and then those

  std::set<Tile> tiles_;
  std::vector<size_t> region_;  // the landmarks in those
  // These are over the pose at entry, the present one and the region.
  Information local_;       // its own steps since then
  Information background_;  // all else
  bool has_moved_ = false;  // if not, the two poses are one, and the first's rows stand for it
  bool has_news_ = false;   // that the background lacks
};

/// The linear models that a refiner adds: over two poses, and over a pose and a landmark.
Information motion_information(const LevelPose& from, const LevelStep& step);
Information sighting_information(const LevelPose& from, const LevelStep::Seen& seen,
                                 const PriorMap& prior);

}  // namespace cenote::team
