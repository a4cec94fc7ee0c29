#pragma once

#include "cenote/filter/internal/readings/filtered_graph.hpp"
#include "cenote/graph/internal/reading_factors.hpp"

namespace cenote {

/// The landmarks in a filtered graph, with and without ids.
class LandmarkMap {
 public:
  struct Seen {
    BodyAt body;
    Sighting sighting;
    SightingCalibration calibration;
    double weight = 1;
  };

  /// Which landmark each of some unnamed sightings is taken to be of.
  struct Association {
    std::vector<std::optional<size_t>> landmarks;
    double log_gain = 0;  ///< over their all being new
  };

  static SightingCalibration new_calibration(PoseGraph& graph);

  /// The factor of a sighting with an id. The first of an unsurveyed landmark only places it.
  std::optional<Factor> factor_of_named(const Seen& seen, FilteredGraph& estimate);
  /// The best association, and then a rival if there is one that would move the robot elsewhere.
  std::vector<Association> associations(std::span<const Seen> unnamed,
                                        FilteredGraph& estimate) const;
  void take(std::span<const Seen> unnamed, const Association& association, FilteredGraph& estimate);

  /// Those that have ids, and then the confirmed others, numbered. Surveyed ones are left out.
  std::vector<Landmark> landmarks(const FilteredGraph& estimate) const;
  /// Of those that have ids, in the same order, with three rows each.
  Eigen::MatrixXd covariance_of_named(const FilteredGraph& estimate) const;

 private:
  struct Mapped {
    FactorPoint place;
    size_t sightings = 1;
    double last_seen = 0;  // s
    double sigma = 0;      // m, once it has left the filter
  };

  static Mapped placed_by(const Seen& seen, FilteredGraph& estimate);
  std::vector<size_t> near(const Seen& seen, const FilteredGraph& estimate) const;
  void prune(double time, FilteredGraph& estimate);

  std::map<std::string, Mapped> named_;
  std::vector<Mapped> unnamed_;  // in the filter
  std::vector<Mapped> retired_;  // unnamed ones that have had to make room
};

}  // namespace cenote
