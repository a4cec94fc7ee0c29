#pragma once

#include "cenote/core/frame.hpp"
#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

// The models of sensors that measure where a robot is. All their factors are doubtful.

/// A point that moves with the nodes, or is estimated, or else is fixed in the world.
struct FactorPoint {
  std::optional<GraphPoint> on_nodes = std::nullopt;
  std::optional<size_t> variable = std::nullopt;  ///< x and y, or all three
  Vector3 position = Vector3::Zero();             ///< the coordinates that neither gives

  static FactorPoint fixed_at(const Vector3& place) { return {std::nullopt, std::nullopt, place}; }
  /// Adds a variable with no prior, which leaves z out if the graph is planar.
  static FactorPoint estimated_from(const Vector3& guess, PoseGraph& graph);

  Vector3 in_world(const FactorValues& values) const;
  Vector3 in_world(const PoseGraph& graph) const;
  void involve_in(Factor& factor) const;
};

/// A body's pose at a moment between two nodes.
struct BodyAt {
  std::array<size_t, 2> nodes{};
  double share = 0;  ///< of the second

  GraphPoint point(const Vector3& in_body) const { return {nodes, {in_body, in_body}, share}; }
  Vector3 body_from_world(const Vector3& point, const FactorValues& values) const;
};

// Readings that are closer together than these (s) share their errors.
constexpr double kRangeMemory = 0.3;
constexpr double kSightingMemory = 0.5;
constexpr double kHeightMemory = 0.5;
constexpr double kFixMemory = 1;

/// Weighs a series of such readings, so that their rate does not matter.
class RateWeight {
 public:
  double next(double time, double memory);

 private:
  std::optional<double> last_;
};

/// A radio reads (1 + scale) × distance + bias. Both are variables.
struct RangeCalibration {
  size_t scale;
  size_t bias;
  size_t noise;
};

/// A detector's errors are a variable: of scale, of range (m) and of bearing (rad).
struct SightingCalibration {
  size_t errors;
  size_t along_noise;
  size_t across_noise;
};

struct FixNoises {
  size_t ground;
  size_t height;
};

Factor range_factor(const FactorPoint& one, const FactorPoint& other, double distance, double sigma,
                    const std::optional<RangeCalibration>& calibration = std::nullopt);
Factor same_point_factor(const FactorPoint& one, const FactorPoint& other, double sigma);
/// Of a sighting at this distance, in its stated sigmas.
double sighting_spread_at(double distance);
/// Has no row for the height if the motion is planar.
Factor sighting_factor(const BodyAt& body, const FactorPoint& seen, const Sighting& sighting,
                       const SightingCalibration& calibration, Motion motion);
/// `earth` is the node whose frame the fix is in, if that is not the world's.
Factor fix_factor(const GraphPoint& antenna, const PositionFix& fix, std::optional<size_t> earth,
                  const FixNoises& noises, Motion motion);
/// `floor` is a variable: its z.
Factor height_factor(const BodyAt& body, double distance, size_t floor, size_t noise);

/// A feature is a variable: x/z, y/z and 1/z in the camera of the node that first saw it.
struct AnchoredFeature {
  size_t anchor;
  size_t variable;
};
Factor feature_factor(size_t node, const AnchoredFeature& feature, const FeatureImage& image,
                      const Eigen::Vector2d& direction, size_t noise);

}  // namespace cenote
