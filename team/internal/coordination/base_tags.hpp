#pragma once

#include <map>
#include <span>

#include "cenote/core/readings.hpp"

namespace cenote::team {

/// Finds where a robot is in the base's frame, from its sightings of two or more tags on the base.
class BaseTags {
 public:
  explicit BaseTags(std::map<std::string, Vector3> places) : places_(std::move(places)) {}

  /// Takes sightings in the robot's own frame. Returns `base_from_own` once they are enough.
  std::optional<Pose> add(std::span<const Sighting> sightings, double now);

 private:
  struct Sum {
    Vector3 positions = Vector3::Zero();
    size_t count = 0;
  };

  std::map<std::string, Vector3> places_;
  std::map<std::string, Sum> sums_;
  std::optional<double> first_seen_at_;
};

}  // namespace cenote::team
