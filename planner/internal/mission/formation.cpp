#include "cenote/planner/internal/mission/formation.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

// In spacings behind the leader and to its left.
struct Offset {
  double back;
  double left;
};

// Ranks beyond the shape's corners follow in file.
Offset offset_in(Formation shape, size_t rank) {
  const double side = rank % 2 == 1 ? 1 : -1;
  const auto in_file = [&](double back, size_t corners) {
    return Offset{back + static_cast<double>(rank + 1 - corners), 0};
  };
  if (shape == Formation::triangle) {
    const double back = std::sin(radians(60));
    return rank < 3 ? Offset{back, side / 2} : in_file(back, 3);
  }
  if (shape != Formation::pentagon) return in_file(0, 1);
  if (rank < 3) return {std::sin(radians(36)), side * std::cos(radians(36))};
  const double back = std::sin(radians(36)) + std::sin(radians(72));
  return rank < 5 ? Offset{back, side / 2} : in_file(back, 5);
}

// Before the route's start, it goes on straight.
Vector3 point_along(const Path& route, double distance, double spacing) {
  if (distance >= 0) return head_of(route, distance).back();
  const Vector3 ahead = head_of(route, spacing).back() - route.front();
  return route.front() + distance * Vector3(ahead.x(), ahead.y(), 0).normalized();
}

Vector3 point_beside(const Path& route, double distance, double left, double spacing) {
  const double middle = std::min(distance, length_of(route));
  const Vector3 ahead = point_along(route, middle + spacing / 2, spacing) -
                        point_along(route, middle - spacing / 2, spacing);
  return point_along(route, middle, spacing) + left * Vector3::UnitZ().cross(ahead).normalized();
}

}  // namespace

double formation_spacing(const Vehicle& vehicle) {
  return outer_radius(vehicle) *
         (vehicle.is_wheeled() ? kFormation.wheeled_radii : kFormation.hover_radii);
}

// The places are staggered first and drawn in last, so that no two meet.
Vector3 formation_place(const FormationLead& lead, size_t rank, double spacing, double seconds,
                        double side_share) {
  const Offset offset = offset_in(lead.shape, rank);
  const double chain = std::clamp(lead.chain_share + seconds * lead.chain_rate, 0.0, 1.0);
  const double back = std::lerp(offset.back, static_cast<double>(rank),
                                std::min(chain / kFormation.stagger_share, 1.0));
  const double left =
      side_share * offset.left * std::min((1 - chain) / kFormation.stagger_share, 1.0);
  const double leader = std::min(lead.travelled + seconds * lead.speed, length_of(lead.route));
  return point_beside(lead.route, leader - back * spacing, left * spacing, spacing);
}

void FormationLeader::update(const FormationRole& role, const Pose& world_from_body,
                             const Navigator& navigator, const Vehicle& vehicle, double period,
                             const std::function<bool(const Vector3&, const Vector3&)>& fits) {
  const double spacing = formation_spacing(vehicle);
  const double tail = spacing * static_cast<double>(role.size - 1);
  const Vector3 position = world_from_body.translation();
  if (trail_.empty() || (position - trail_.back()).norm() > spacing / 4) trail_.push_back(position);
  trail_ = tail_of(trail_, std::max(length_of(trail_) - tail - 2 * spacing, 0.0));
  Path& route = lead_.route = trail_;
  route.push_back(position);
  lead_.shape = role.shape;
  lead_.travelled = length_of(route);
  lead_.speed = navigator.root().velocity.norm();
  const double ahead = std::min(length_of(navigator.path()), kFormation.look_spacings * spacing);
  const int pieces = static_cast<int>(std::ceil(3 * ahead / spacing));
  for (int piece = 1; piece <= pieces; ++piece)
    route.push_back(head_of(navigator.path(), ahead * piece / pieces).back());
  if (length_of(route) < spacing / 4) route.push_back(world_from_body * Vector3(spacing / 4, 0, 0));

  double width = 0;
  double stretch = 0;  // of the place that moves farthest on the way to a chain
  double rear = 0;
  for (size_t rank = 1; rank < role.size; ++rank) {
    const Offset offset = offset_in(role.shape, rank);
    width = std::max(width, std::abs(offset.left) * spacing);
    stretch = std::max(stretch, (static_cast<double>(rank) - offset.back) * spacing);
    rear = std::lerp(offset.back * spacing, tail,
                     std::min(lead_.chain_share / kFormation.stagger_share, 1.0));
  }
  bool is_narrow = false;
  for (double at = lead_.travelled - rear; at <= lead_.travelled + ahead && !is_narrow;
       at += outer_radius(vehicle))
    is_narrow =
        !fits(point_beside(route, at, width, spacing), point_beside(route, at, -width, spacing));
  clear_seconds_ = is_narrow ? 0 : clear_seconds_ + period;
  // A follower drops back by slowing down, so it can do that only while the leader moves.
  const double cruise = kFormation.cruise_share * vehicle.max_speed;
  const double pace = is_narrow ? std::max(lead_.speed, cruise / 3)
                      : clear_seconds_ > kFormation.clear_seconds ? -cruise
                                                                  : 0;
  lead_.chain_rate =
      kFormation.change_share * kFormation.stagger_share * pace / std::max(stretch, spacing);
  lead_.chain_share = std::clamp(lead_.chain_share + period * lead_.chain_rate, 0.0, 1.0);
}

double FormationLeader::top_speed(const FormationRole& role, std::span<const Teammate> others,
                                  const Vehicle& vehicle) const {
  const double spacing = formation_spacing(vehicle);
  const Vector3 leader = point_along(lead_.route, lead_.travelled, spacing);
  double lag = 0;
  size_t rank = 0;
  for (const Teammate& other : others) {
    if (!other.is_in_formation || ++rank >= role.size) continue;
    lag = std::max(lag, (other.position - leader).norm() -
                            (formation_place(lead_, rank, spacing) - leader).norm());
  }
  return kFormation.cruise_share * vehicle.max_speed *
         std::clamp(1 + kFormation.tolerated_lag - lag / spacing, kFormation.slowest_share, 1.0);
}

void FormationLeader::move(const Pose& new_from_old) {
  for (Vector3& point : trail_) point = new_from_old * point;
}

// Each is judged at the first point of the path that is too near it, and that closes in on it.
double speed_before(std::span<const Teammate> others, const Path& path, const Vehicle& vehicle) {
  const double step = outer_radius(vehicle) / 2;
  double fastest = vehicle.max_speed;
  for (const Teammate& other : others) {
    if (!other.is_in_formation) continue;
    const double room = other.radius + outer_radius(vehicle) + kFormation.least_gap;
    const Vector3 towards = (other.position - path.front()).normalized();
    const double closing = std::max(-towards.dot(other.velocity), 0.0);
    const Vector3 position = other.position - 3 * kMission.reaction * closing * towards;
    const double least = std::min(room, (position - path.front()).norm() - step / 10);
    for (double along = step; along < formation_spacing(vehicle); along += step) {
      if ((head_of(path, along).back() - position).norm() >= least) continue;
      fastest = std::min(fastest, std::sqrt(vehicle.max_acceleration / 2 * (along - step)) +
                                      std::max(towards.dot(other.velocity), 0.0) / 2);
      break;
    }
  }
  return fastest;
}

}  // namespace cenote
