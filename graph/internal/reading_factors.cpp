#include "cenote/graph/internal/reading_factors.hpp"

#include <algorithm>
#include <utility>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

Residual one_row(double value) { return Residual::Constant(1, value); }

Factor doubtful_between(const FactorPoint& one, const FactorPoint& other) {
  Factor factor{.is_doubtful = true};
  one.involve_in(factor);
  other.involve_in(factor);
  return factor;
}

}  // namespace

FactorPoint FactorPoint::estimated_from(const Vector3& guess, PoseGraph& graph) {
  return {std::nullopt, graph.add_variable(guess.head(graph.motion == Motion::planar ? 2 : 3)),
          guess};
}

Vector3 FactorPoint::in_world(const FactorValues& values) const {
  if (on_nodes) {
    const auto& [nodes, in_nodes, share] = *on_nodes;
    const Vector3 first = values.pose(nodes[0]) * in_nodes[0];
    return first + share * (values.pose(nodes[1]) * in_nodes[1] - first);
  }
  Vector3 found = position;
  if (variable) std::ranges::copy(values.variable(*variable), found.begin());
  return found;
}

Vector3 FactorPoint::in_world(const PoseGraph& graph) const {
  if (on_nodes) return on_nodes->in_world(graph.world_from_node);
  Vector3 found = position;
  if (variable) std::ranges::copy(graph.variables[*variable].value, found.begin());
  return found;
}

void FactorPoint::involve_in(Factor& factor) const {
  if (variable) factor.involve_variable(*variable);
  if (!on_nodes) return;
  for (const size_t node : on_nodes->nodes) factor.involve_node(node);
}

Vector3 BodyAt::body_from_world(const Vector3& point, const FactorValues& values) const {
  const Vector3 first = values.pose(nodes[0]).inverse() * point;
  return first + share * (values.pose(nodes[1]).inverse() * point - first);
}

double RateWeight::next(double time, double memory) {
  const std::optional<double> before = std::exchange(last_, time);
  return before ? std::clamp((time - *before) / memory, 0.01, 1.0) : 1;
}

Factor range_factor(const FactorPoint& one, const FactorPoint& other, double distance, double sigma,
                    const std::optional<RangeCalibration>& calibration) {
  Factor factor = doubtful_between(one, other);
  if (calibration) {
    factor.involve_variable(calibration->scale);
    factor.involve_variable(calibration->bias);
    factor.noises = {calibration->noise};
  }
  factor.residual = [=](const FactorValues& values) {
    double predicted = (one.in_world(values) - other.in_world(values)).norm();
    if (calibration)
      predicted += predicted * values.variable(calibration->scale)[0] +
                   values.variable(calibration->bias)[0];
    return one_row((predicted - distance) / sigma);
  };
  return factor;
}

Factor same_point_factor(const FactorPoint& one, const FactorPoint& other, double sigma) {
  Factor factor = doubtful_between(one, other);
  factor.residual = [=](const FactorValues& values) {
    return Residual((one.in_world(values) - other.in_world(values)) / sigma);
  };
  return factor;
}

double sighting_spread_at(double distance) {
  constexpr double kNear = 5;  // m, beyond which the error of bearing is the larger one
  return std::hypot(1, distance / kNear);
}

Factor sighting_factor(const BodyAt& body, const FactorPoint& seen, const Sighting& sighting,
                       const SightingCalibration& calibration, Motion motion) {
  Factor factor = doubtful_between({body.point(Vector3::Zero())}, seen);
  factor.involve_variable(calibration.errors);
  factor.noises = {calibration.along_noise, calibration.across_noise};
  if (motion != Motion::planar) factor.noises.push_back(calibration.across_noise);

  const double bearing = std::atan2(sighting.position.y(), sighting.position.x());
  const Eigen::Matrix3d sight_from_body = rotation_by(-bearing * Vector3::UnitZ());
  const Vector3 measured = sight_from_body * sighting.position;
  const double sigma = sighting.sigma * sighting_spread_at(measured.norm());
  factor.residual = [=, rows = std::ssize(factor.noises)](const FactorValues& values) {
    const Variable::Value& errors = values.variable(calibration.errors);
    const Vector3 predicted =
        (1 + errors[0]) * (sight_from_body * body.body_from_world(seen.in_world(values), values)) +
        Vector3(errors[1], errors[2] * measured.x(), 0);
    return Residual((predicted - measured).head(rows) / sigma);
  };
  return factor;
}

Factor fix_factor(const GraphPoint& antenna, const PositionFix& fix, std::optional<size_t> earth,
                  const FixNoises& noises, Motion motion) {
  const FactorPoint target{antenna};
  Factor factor = doubtful_between(target, {});
  if (earth) factor.involve_node(*earth);
  factor.noises = {noises.ground, noises.ground};
  if (fix.height && motion != Motion::planar) factor.noises.push_back(noises.height);
  const Vector3 measured(fix.position.x(), fix.position.y(), fix.height.value_or(0));
  const Vector3 sigma(fix.sigma, fix.sigma, fix.height_sigma);
  factor.residual = [=, rows = std::ssize(factor.noises)](const FactorValues& values) {
    Vector3 predicted = target.in_world(values);
    if (earth) predicted = values.pose(*earth).inverse() * predicted;
    return Residual((predicted - measured).cwiseQuotient(sigma).head(rows));
  };
  return factor;
}

Factor height_factor(const BodyAt& body, double distance, size_t floor, size_t noise) {
  constexpr double kSigma = 0.03;  // m
  const FactorPoint origin{body.point(Vector3::Zero())};
  Factor factor = doubtful_between(origin, {std::nullopt, floor});
  factor.noises = {noise};
  factor.residual = [=](const FactorValues& values) {
    const double height = origin.in_world(values).z() - values.variable(floor)[0];
    return one_row((height - distance * values.pose(body.nodes[1])(2, 2)) / kSigma);
  };
  return factor;
}

Factor feature_factor(size_t node, const AnchoredFeature& feature, const FeatureImage& image,
                      const Eigen::Vector2d& direction, size_t noise) {
  constexpr double kLeastDepth = 0.05;  // of that from the anchor
  return {{feature.anchor, node},
          {feature.variable},
          [=, mount = image.body_from_camera, pixel = image.pixel](const FactorValues& values) {
            const Variable::Value& place = values.variable(feature.variable);
            const Pose& anchor = values.pose(feature.anchor);
            const Pose& body = values.pose(node);
            // Scaled by the inverse depth, so that points at infinity are no special case.
            const Vector3 ray =
                anchor.linear() * (mount.linear() * Vector3(place[0], place[1], 1)) +
                place[2] * (anchor * mount.translation() - body * mount.translation());
            const Vector3 seen = mount.linear().transpose() * (body.linear().transpose() * ray);
            return Residual((seen.head<2>() / std::max(seen.z(), kLeastDepth) - direction) / pixel);
          },
          {noise, noise},
          true};
}

}  // namespace cenote
