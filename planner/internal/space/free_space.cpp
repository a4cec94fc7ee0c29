#include "cenote/planner/internal/space/free_space.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/planner/internal/space/config.hpp"

namespace cenote {
FreeSpace::FreeSpace(Octree map, const ExplorerConfig& config, double margin_share)
    : map_(std::move(map)),
      body_radius_(config.vehicle.radius),
      full_clearance_(config.vehicle.radius + config.safety_margin + map_.resolution() / 2),
      clearance_(full_clearance_ - (1 - margin_share) * config.safety_margin),
      kept_clearance_(clearance_ - margin_share * config.safety_margin / 3 - 2 * kRounding),
      centre_bounds_(config.bounds ? grown(*config.bounds, -full_clearance_)
                                   : grown(Box(Vector3::Zero()), 2 * kMaxCoordinate)) {}

bool FreeSpace::is_tight(const Path& path) const {
  const auto is_too_near = [&](const Vector3& from, const Vector3& to) {
    return !map_.is_clear(from, to, full_clearance_, Unknown::passes);
  };
  return clearance_ < full_clearance_ &&
         std::ranges::adjacent_find(path, is_too_near) != path.end();
}

bool FreeSpace::contains(const Vector3& point) const {
  return centre_bounds_.contains(point) &&
         map_.is_clear(point, clearance_ - kRounding, Unknown::blocks);
}

double FreeSpace::clearance_leaving(const Vector3& point, double wanted) const {
  return std::max(map_.clearance(point, wanted, Unknown::blocks) - kRounding, body_radius_ / 2);
}

bool FreeSpace::connects(const Vector3& from, const Vector3& to) const {
  return contains(to) &&
         map_.is_clear(from, to, clearance_leaving(from, clearance_), Unknown::blocks);
}

double FreeSpace::room_at(const Vector3& point) const {
  return map_.clearance(point, ample_room(), Unknown::passes);
}

bool FreeSpace::connects_amply(const Vector3& from, const Vector3& to) const {
  if (!connects(from, to)) return false;
  const double room = std::min(room_at(from) - kRounding, room_at(to) - map_.resolution() / 2);
  return room <= clearance_ || map_.is_clear(from, to, room, Unknown::passes);
}

bool FreeSpace::can_coast(const Vector3& from, const Vector3& to) const {
  const double bare = body_radius_ + map_.resolution() / 2;
  return map_.is_clear(from, to, clearance_leaving(from, bare) - kRounding, Unknown::blocks);
}

double FreeSpace::safe_length(const Path& path) const {
  return clear_length(path, kept_clearance_);
}

// Noise marks the voxels just in front of a wall too.
double FreeSpace::passable_length(const Path& path) const {
  return clear_length(path, std::max(body_radius_ - map_.resolution(), body_radius_ / 2));
}

double FreeSpace::clear_length(const Path& path, double clearance) const {
  const double radius = clearance_leaving(path.front(), clearance) - kRounding;
  double length = 0;
  for (size_t leg = 1; leg < path.size(); ++leg) {
    const Vector3 along = path[leg] - path[leg - 1];
    const int pieces = 1 + static_cast<int>(along.norm() / kPathShaping.checked_piece);
    for (int piece = 0; piece < pieces; ++piece) {
      const Vector3 from = path[leg - 1] + along * piece / pieces;
      if (!map_.is_clear(from, from + along / pieces, radius, Unknown::blocks)) return length;
      length += along.norm() / pieces;
    }
  }
  return std::numeric_limits<double>::infinity();
}

}  // namespace cenote
