#include "cenote/filter/internal/readings/feature_map.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/filter/internal/readings/config.hpp"

namespace cenote {

void FeatureMap::observe(const FeatureImage& image, const RobotMotion& robot,
                         FilteredGraph& estimate) {
  if (!noise_)
    noise_ = estimate.graph.add_noise({kFeatureMap.pixel_sigma, kFeatureMap.pixel_sigma});
  if (is_at_rest(image)) robot.rest(estimate);

  for (const ImageFeature& each : image.features) {
    if (tracks_.size() >= kFeatureMap.most && !tracks_.contains(each.id)) continue;
    std::vector<View>& views = tracks_[each.id];
    if (views.empty() || views.back().node != robot.node())
      views.push_back({robot.node(), each.direction});
  }
  std::vector<std::vector<View>> due;
  std::erase_if(tracks_, [&](const auto& entry) {
    const auto& [id, views] = entry;
    // Unequal lengths keep the features that start together from all ending together.
    const size_t most = kFeatureMap.most_views - id % (kFeatureMap.most_views / 2);
    const bool is_due = views.back().node != robot.node() || views.size() >= most;
    if (is_due && views.size() >= kFeatureMap.fewest_views) due.push_back(views);
    return is_due;
  });
  use_tracks(due, image, estimate);
  release_nodes(robot, estimate.filter);
}

// Its miss in each view is linear in its inverse depth.
size_t FeatureMap::add_point(std::span<const View> views, const FeatureImage& image,
                             PoseGraph& graph) const {
  const double sigma = image.pixel * graph.noises[noise_.value()].scale;
  const View& first = views.front();
  const Pose anchor = graph.world_from_node[first.node] * image.body_from_camera;
  double information = square(sigma / kFeatureMap.inverse_depth_sigma);
  double weighted = information * kFeatureMap.usual_inverse_depth;
  for (const View& view : views) {
    const Pose from_anchor =
        (graph.world_from_node[view.node] * image.body_from_camera).inverse() * anchor;
    const auto miss = [&](const Vector3& ray) {
      return Eigen::Vector2d(ray.head<2>() - ray.z() * view.direction);
    };
    const Eigen::Vector2d parallax = miss(from_anchor.translation());
    information += parallax.squaredNorm();
    weighted -= parallax.dot(miss(from_anchor.linear() * first.direction.homogeneous()));
  }
  return graph.add_variable(
      Vector3(first.direction.x(), first.direction.y(), std::max(weighted / information, 0.0)),
      Vector3(sigma, sigma, kFeatureMap.inverse_depth_sigma));
}

// A track whose views do not meet in a point is left out.
void FeatureMap::use_tracks(std::span<const std::vector<View>> tracks, const FeatureImage& image,
                            FilteredGraph& estimate) const {
  const size_t first_point = estimate.graph.variables.size();
  std::vector<Factor> all;
  for (const std::vector<View>& views : tracks) {
    const AnchoredFeature point{views.front().node, add_point(views, image, estimate.graph)};
    std::vector<Factor> factors;
    for (const auto& [node, direction] : std::span(views).subspan(1))
      factors.push_back(feature_factor(node, point, image, direction, noise_.value()));
    const double gate =
        chi_square_quantile(2 * static_cast<double>(factors.size()), kFeatureMap.jump_sigmas);
    if (estimate.filter.innovation(estimate.graph, factors).chi2() < gate)
      std::ranges::move(factors, std::back_inserter(all));
  }
  estimate.update(std::move(all));
  for (size_t point = first_point; point < estimate.graph.variables.size(); ++point)
    estimate.filter.forget_variable(point);
  if (!estimate.keeps_factors) estimate.graph.variables.resize(first_point);
}

void FeatureMap::release_nodes(const RobotMotion& robot, GraphFilter& filter) {
  const std::set<size_t> before = std::exchange(held_nodes_, {});
  for (const auto& [id, views] : tracks_) {
    for (const View& view : views) held_nodes_.insert(view.node);
  }
  for (const size_t node : before) {
    if (!holds(node) && node != robot.node() && node != robot.node_before())
      filter.forget_node(node);
  }
}

// Without parallax, nothing tells a slow drift from a far scene.
bool FeatureMap::is_at_rest(const FeatureImage& image) {
  std::vector<double> moves;
  for (const ImageFeature& before : still_since_.features) {
    const auto now = std::ranges::find(image.features, before.id, &ImageFeature::id);
    if (now != image.features.end()) moves.push_back((now->direction - before.direction).norm());
  }
  const bool is_still =
      !moves.empty() && percentile(moves, 0.5) < kFeatureMap.resting_pixels * image.pixel;
  const bool is_long = image.time - still_since_.time >= kFeatureMap.resting_seconds;
  if (!is_still || is_long) still_since_ = image;
  return is_still && is_long;
}

void FeatureMap::archive(Archive& archive, const PoseGraph& graph) {
  archive(noise_, still_since_, held_nodes_);
  archive.require(!noise_ || *noise_ < graph.noises.size(), "a camera's noise");
  archive.each_entry(tracks_, [&](std::vector<View>& views) {
    archive.each(views, [&](View& view) {
      archive(view.node, view.direction);
      archive.require(view.node < graph.world_from_node.size(), "a feature's view");
    });
    archive.require(!views.empty(), "a feature");
  });
}

}  // namespace cenote
