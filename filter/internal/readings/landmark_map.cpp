#include "cenote/filter/internal/readings/landmark_map.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/readings/association.hpp"
#include "cenote/filter/internal/readings/config.hpp"

namespace cenote {
namespace {

Factor factor_between(const LandmarkMap::Seen& seen, const FactorPoint& landmark, Motion motion) {
  Factor factor = sighting_factor(seen.body, landmark, seen.sighting, seen.calibration, motion);
  factor.weight = seen.weight;
  return factor;
}

Vector3 in_world(const LandmarkMap::Seen& seen, const PoseGraph& graph) {
  return seen.body.point(seen.sighting.position).in_world(graph.world_from_node);
}

double sigma_of(const FactorPoint& place, const GraphFilter& filter) {
  return std::sqrt(filter.variable_covariance({&place.variable.value(), 1}).diagonal().mean());
}

// The density of an exact fit, over that of new landmarks.
double log_gain_of(const LandmarkMap::Seen& seen, const Factor& factor, const PoseGraph& graph) {
  const double sigma = seen.sighting.sigma * sighting_spread_at(seen.sighting.position.norm());
  double gain = -std::log(kLandmarkMap.new_density);
  for (const size_t noise : factor.noises)
    gain -= std::log(std::sqrt(2 * kPi) * sigma * graph.noises[noise].scale);
  return gain;
}

}  // namespace

SightingCalibration LandmarkMap::new_calibration(PoseGraph& graph) {
  const NoiseScale noise{kLandmarkMap.first_noise, kLandmarkMap.least_noise};
  return {graph.add_zero_variable(
              {kLandmarkMap.scale, kLandmarkMap.range_bias, kLandmarkMap.bearing_bias}),
          graph.add_noise(noise), graph.add_noise(noise)};
}

LandmarkMap::Mapped LandmarkMap::placed_by(const Seen& seen, FilteredGraph& estimate) {
  const FactorPoint place =
      FactorPoint::estimated_from(in_world(seen, estimate.graph), estimate.graph);
  estimate.extend(factor_between(seen, place, estimate.graph.motion));
  return {place, 1, seen.sighting.time.value()};
}

std::optional<Factor> LandmarkMap::factor_of_named(const Seen& seen, FilteredGraph& estimate) {
  const Sighting& sighting = seen.sighting;
  if (sighting.surveyed)
    return factor_between(seen, FactorPoint::fixed_at(*sighting.surveyed), estimate.graph.motion);
  const auto found = named_.find(sighting.id);
  if (found == named_.end()) {
    named_.emplace(sighting.id, placed_by(seen, estimate));
    return std::nullopt;
  }
  ++found->second.sightings;
  return factor_between(seen, found->second.place, estimate.graph.motion);
}

// The nearest few, which is enough while the pose is surer than landmarks are apart.
std::vector<size_t> LandmarkMap::near(const Seen& seen, const FilteredGraph& estimate) const {
  const Vector3 place = in_world(seen, estimate.graph);
  std::vector<std::pair<double, size_t>> all;
  for (size_t i = 0; i < unnamed_.size(); ++i)
    all.emplace_back((unnamed_[i].place.in_world(estimate.graph) - place).squaredNorm(), i);
  std::vector<size_t> nearest(std::min(all.size(), kLandmarkMap.candidates));
  std::ranges::partial_sort(all, all.begin() + std::ssize(nearest));
  for (size_t i = 0; i < nearest.size(); ++i) nearest[i] = all[i].second;
  return nearest;
}

std::vector<LandmarkMap::Association> LandmarkMap::associations(std::span<const Seen> unnamed,
                                                                FilteredGraph& estimate) const {
  std::vector<PossiblePair> candidates;
  std::vector<Factor> factors;
  std::vector<bool> is_harmful;
  for (size_t sighting = 0; sighting < unnamed.size(); ++sighting) {
    for (const size_t landmark : near(unnamed[sighting], estimate)) {
      Factor factor =
          factor_between(unnamed[sighting], unnamed_[landmark].place, estimate.graph.motion);
      const GraphFilter::Innovation innovation =
          estimate.filter.innovation(estimate.graph, {&factor, 1});
      if (innovation.chi2() > kLandmarkMap.gate) continue;
      candidates.push_back(
          {sighting, landmark, log_gain_of(unnamed[sighting], factor, estimate.graph)});
      is_harmful.push_back(innovation.covariance.diagonal().maxCoeff() >
                           kLandmarkMap.harmful_variance);
      factors.push_back(std::move(factor));
    }
  }
  const std::vector<Pairing> pairings =
      likeliest_pairings(candidates, estimate.filter.innovation(estimate.graph, factors));

  // Two pairings that share a sighting of a sure landmark put the robot in the same place.
  const auto is_rival = [&](const Pairing& other) {
    const std::vector<size_t>& best = pairings.front().chosen;
    const auto harms = [&](size_t each) { return is_harmful[each]; };
    return other.log_gain > pairings.front().log_gain - kLandmarkMap.rival_lead &&
           std::ranges::find_first_of(best, other.chosen) == best.end() &&
           (std::ranges::any_of(best, harms) || std::ranges::any_of(other.chosen, harms));
  };
  std::vector<Association> found;
  for (const Pairing& pairing : pairings) {
    if (found.size() == 2 || (!found.empty() && !is_rival(pairing))) continue;
    found.push_back({std::vector<std::optional<size_t>>(unnamed.size()), pairing.log_gain});
    for (const size_t each : pairing.chosen)
      found.back().landmarks[candidates[each].sighting] = candidates[each].landmark;
  }
  return found;
}

void LandmarkMap::take(std::span<const Seen> unnamed, const Association& association,
                       FilteredGraph& estimate) {
  const Motion motion = estimate.graph.motion;
  std::vector<Factor> factors;
  for (size_t i = 0; i < unnamed.size(); ++i) {
    if (!association.landmarks[i]) continue;
    Mapped& landmark = unnamed_[*association.landmarks[i]];
    ++landmark.sightings;
    landmark.last_seen = unnamed[i].sighting.time.value();
    factors.push_back(factor_between(unnamed[i], landmark.place, motion));
  }
  const double log_likelihood = estimate.log_likelihood + association.log_gain;
  estimate.update(std::move(factors));
  estimate.log_likelihood = log_likelihood;

  for (size_t i = 0; i < unnamed.size(); ++i) {
    const auto is_too_near = [&](size_t other) {
      const Factor factor = factor_between(unnamed[i], unnamed_[other].place, motion);
      return factor.residual({factor, estimate.graph}).norm() < kLandmarkMap.too_near;
    };
    if (!association.landmarks[i] && std::ranges::none_of(near(unnamed[i], estimate), is_too_near))
      unnamed_.push_back(placed_by(unnamed[i], estimate));
  }
  prune(unnamed.back().sighting.time.value(), estimate);
}

void LandmarkMap::prune(double time, FilteredGraph& estimate) {
  std::erase_if(unnamed_, [&](const Mapped& each) {
    const bool is_clutter = each.sightings < kLandmarkMap.confirming_sightings &&
                            time - each.last_seen > kLandmarkMap.unconfirmed_seconds;
    if (is_clutter) estimate.filter.forget_variable(each.place.variable.value());
    return is_clutter;
  });
  while (unnamed_.size() > kLandmarkMap.most_unnamed) {
    const auto least = std::ranges::min_element(unnamed_, {}, [&](const Mapped& each) {
      return static_cast<double>(each.sightings) / (time - each.last_seen + 1e-3);
    });
    least->sigma = sigma_of(least->place, estimate.filter);
    estimate.filter.forget_variable(least->place.variable.value());
    retired_.push_back(*least);
    unnamed_.erase(least);
  }
}

std::vector<Landmark> LandmarkMap::landmarks(const FilteredGraph& estimate) const {
  std::vector<Landmark> all;
  const auto add = [&](const std::string& id, const Mapped& each) {
    all.push_back({id, each.place.in_world(estimate.graph),
                   each.sigma > 0 ? each.sigma : sigma_of(each.place, estimate.filter),
                   each.sightings});
  };
  for (const auto& [id, each] : named_) add(id, each);
  for (const std::vector<Mapped>* group : {&unnamed_, &retired_}) {
    for (const Mapped& each : *group) {
      if (each.sightings >= kLandmarkMap.confirming_sightings)
        add("unnamed" + std::to_string(all.size() - named_.size()), each);
    }
  }
  return all;
}

Eigen::MatrixXd LandmarkMap::covariance_of_named(const FilteredGraph& estimate) const {
  std::vector<size_t> variables;
  for (const auto& [id, each] : named_) variables.push_back(each.place.variable.value());
  Eigen::MatrixXd estimated = estimate.filter.variable_covariance(variables);
  if (estimate.graph.motion != Motion::planar) return estimated;
  std::vector<Eigen::Index> rows;
  for (Eigen::Index row = 0; row < estimated.rows(); ++row) rows.push_back(row + row / 2);
  Eigen::MatrixXd whole =
      Eigen::MatrixXd::Zero(3 * std::ssize(variables), 3 * std::ssize(variables));
  whole(rows, rows) = estimated;
  return whole;
}

}  // namespace cenote
