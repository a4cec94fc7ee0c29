#include "cenote/graph/internal/radio_map.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/graph/internal/config.hpp"
#include "cenote/graph/internal/trilateration.hpp"

namespace cenote {

Factor RadioMap::factor_of(const Taken& taken, const FactorPoint& other, PoseGraph& graph) {
  const RadioRange& range = taken.range;
  if (!calibrations_.contains(range.other)) {
    const size_t scale =
        calibrations_.empty()
            ? graph.add_zero_variable(
                  {other.variable ? kRadioPrior.unsurveyed_scale : kRadioPrior.scale})
            : calibrations_.begin()->second.scale;
    calibrations_[range.other] = {
        scale, graph.add_zero_variable({kRadioPrior.bias}),
        graph.add_noise({.scale = std::max(kRadioPrior.first_noise / range.sigma, 1.0)})};
  }
  return range_factor({taken.antenna}, other, range.distance, range.sigma,
                      calibrations_.at(range.other));
}

std::optional<FactorPoint> RadioMap::anchor(const std::string& name) const {
  const auto found = anchors_.find(name);
  return found == anchors_.end() ? std::nullopt : std::optional(found->second.place);
}

std::optional<double> RadioMap::try_to_place(std::span<const Taken> ranges, PoseGraph& graph) {
  // Ranges from one spot all say the same, and old ones are spoilt by drift.
  constexpr double kLeastMove = 0.01;  // of the range
  std::vector<RangeFrom> latest;
  for (auto each = ranges.rbegin();
       each != ranges.rend() && latest.size() < kRadioPrior.ranges_to_place; ++each) {
    const RangeFrom next{each->antenna.in_world(graph.world_from_node), each->range.distance};
    if (latest.empty() || (next.place - latest.back().place).norm() > kLeastMove * next.distance)
      latest.push_back(next);
  }
  if (latest.size() < kRadioPrior.fewest_to_place) return std::nullopt;
  const RadioRange& last = ranges.back().range;
  const Trilateration found = trilaterate(
      latest, last.sigma,
      graph.motion == Motion::planar ? std::optional(latest.front().place.z()) : std::nullopt);
  if (found.sigma)
    anchors_[last.other] = {FactorPoint::estimated_from(found.position, graph), *found.sigma};
  return found.sigma;
}

void RadioMap::move_anchors(const Pose& new_from_old, PoseGraph& graph) {
  for (auto& [name, anchor] : anchors_) {
    anchor.place.position = new_from_old * anchor.place.in_world(graph);
    Variable::Value& value = graph.variables[anchor.place.variable.value()].value;
    value = anchor.place.position.head(value.size());
  }
}

void RadioMap::report(const PoseGraph& graph, ReadingResults& results) const {
  for (const auto& [name, anchor] : anchors_)
    results.anchors.push_back({name, anchor.place.in_world(graph), anchor.sigma});
  if (calibrations_.empty()) return;
  const auto value_of = [&](size_t variable) { return graph.variables[variable].value[0]; };
  results.range_scale = 1 + value_of(calibrations_.begin()->second.scale);
  for (const auto& [name, calibration] : calibrations_)
    results.range_biases[name] = value_of(calibration.bias);
}

void RadioMap::archive(Archive& archive, const PoseGraph& graph) {
  archive.each_entry(calibrations_, [&](RangeCalibration& each) {
    archive(each.scale, each.bias, each.noise);
    archive.require(graph.has_variable(each.scale, 1) && graph.has_variable(each.bias, 1) &&
                        each.noise < graph.noises.size(),
                    "a radio's calibration");
  });
  archive.each_entry(anchors_, [&](Anchor& each) {
    archive(each.place.variable, each.place.position, each.sigma);
    archive.require(
        each.place.variable &&
            graph.has_variable(*each.place.variable, graph.motion == Motion::planar ? 2 : 3),
        "an anchor");
  });
}

RangeVerdict verdict_on(const RadioRange& range, const Factor& factor, const PoseGraph& graph) {
  return {range, -range.sigma * factor.residual({factor, graph})[0], switch_of(factor, graph)};
}

FixVerdict verdict_on(const PositionFix& fix, const Factor& factor, const PoseGraph& graph) {
  return {fix, fix.sigma * factor.residual({factor, graph}).head<2>().norm(),
          switch_of(factor, graph)};
}

}  // namespace cenote
