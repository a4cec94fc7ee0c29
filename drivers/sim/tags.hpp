#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/readings.hpp"
#include "cenote/drivers/sim/world.hpp"

namespace cenote {

/// Simulated landmarks, and the detector that sights them.
struct TagConfig {
  int count = 0;
  std::vector<double> places;   ///< x, y and z of each
  double sight_range = 10;      ///< m
  double identify_range = 2.5;  ///< m
};

Fields fields_of(TagConfig& config);

inline std::string tag_name(size_t number) { return "tag" + std::to_string(number); }

/// Unless `config` has places already, scatters its count of tags over the floors and walls that
/// straight hops lead to from `start`.
void place_tags(TagConfig& config, const World& world, const Box& region, const Vector3& start,
                uint64_t seed);

/// Sightings of the tags in a clear line, within `width` (rad) around the body's heading.
std::vector<Sighting> sightings_from(const Pose& world_from_body, double width, const World& world,
                                     const TagConfig& config, Random random);

}  // namespace cenote
