#include "cenote/drivers/sim/body.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/space/four_wheels.hpp"
#include "cenote/planner/internal/space/sensing.hpp"

namespace cenote {
namespace {

Vector3 limited(const Vector3& vector, double longest) {
  return vector.norm() > longest ? vector.normalized() * longest : vector;
}

// The share of the way to its target that a first-order lag goes in `duration`.
double progress_of(double lag, double duration) { return duration / std::max(lag, duration); }

std::string text_of(const Vector3& p) { return fmt::format("{:g},{:g},{:g}", p.x(), p.y(), p.z()); }

void check_inside(const World& world, const Vector3& start) {
  if (!world.bounds().contains(start)) {
    throw InputError(fmt::format("the start {} is outside the world, which spans {} to {}",
                                 text_of(start), text_of(world.bounds().min()),
                                 text_of(world.bounds().max())));
  }
  if (world.clearance(start, 1) == 0)
    throw InputError("the start " + text_of(start) + " is inside a wall");
}

class HoveringBody : public Body {
 public:
  HoveringBody(const World& world, const Vehicle& vehicle, double lag, bool flies)
      : world_(world), vehicle_(vehicle), lag_(lag), tilts_(flies && lag > 0) {}

  Pose set_down(const Pose& start) const override {
    check_inside(world_, start.translation());
    const double clearance = world_.clearance(start.translation(), vehicle_.radius);
    if (clearance < vehicle_.radius) {
      throw InputError(
          fmt::format("the start {} puts the vehicle inside a wall: one is {:.2f} m away, and its "
                      "radius is {:g} m",
                      text_of(start.translation()), clearance, vehicle_.radius));
    }
    return start;
  }

  Outcome move(const Pose& from, const VelocityCommand& command, double duration,
               double widest_gap) override {
    const Vector3 wanted = limited(from.linear() * command.linear, vehicle_.max_speed);
    const Vector3 change = limited((wanted - velocity_) * progress_of(lag_, duration),
                                   vehicle_.max_acceleration * duration);
    // A drone must tilt before it accelerates. With this share its response is critically damped.
    constexpr double kTiltShare = 0.25;
    acceleration_ +=
        (change / duration - acceleration_) * progress_of(tilts_ ? kTiltShare * lag_ : 0, duration);
    velocity_ += tilts_ ? Vector3(acceleration_ * duration) : change;
    const int checks = 1 + static_cast<int>(velocity_.norm() * duration / (vehicle_.radius / 4));
    double clearance = vehicle_.radius + widest_gap;
    for (int check = 1; check <= checks; ++check)
      clearance =
          world_.clearance(from.translation() + velocity_ * duration * check / checks, clearance);
    if (clearance < vehicle_.radius) velocity_.setZero();
    const double yaw_rate =
        std::clamp(command.yaw_rate, -vehicle_.max_yaw_rate, vehicle_.max_yaw_rate);
    yaw_rate_ = std::lerp(yaw_rate_, yaw_rate, progress_of(lag_, duration));
    const Vector3 position = from.translation() + velocity_ * duration;
    const double yaw = yaw_of(from) + yaw_rate_ * duration;
    constexpr double kGravity = 9.81;  // m/s²
    return {tilts_ ? tilted_pose(position, yaw, acceleration_ + kGravity * Vector3::UnitZ())
                   : level_pose(position, yaw),
            clearance - vehicle_.radius};
  }

  void archive(Archive& archive) override {
    archive(velocity_);
    if (archive.version() >= 4) archive(acceleration_, yaw_rate_);
  }

 private:
  const World& world_;
  Vehicle vehicle_;
  double lag_;
  bool tilts_;
  Vector3 velocity_ = Vector3::Zero();
  Vector3 acceleration_ = Vector3::Zero();
  double yaw_rate_ = 0;
};

// Within it, poses are those of the middle of the roof.
class WheeledBody : public Body {
 public:
  WheeledBody(const World& world, const Vehicle& vehicle, double lag)
      : world_(world), vehicle_(vehicle), lag_(lag), body_from_roof_(roof_offset(vehicle)) {}

  Pose set_down(const Pose& given) const override {
    const Pose start = given * body_from_roof_;
    check_inside(world_, start.translation());
    const Vector3 dropped = start.translation() + (floor_under(start.translation()) +
                                                   vehicle_.height - start.translation().z()) *
                                                      Vector3::UnitZ();
    const Stance stance =
        stance_on(vehicle_, dropped, yaw_of(start), floors_under(dropped, yaw_of(start)));
    if (!can_hold(stance) || gap_around(stance.world_from_body, vehicle_.width) < 0) {
      throw InputError("the vehicle cannot stand on the ground under the start " +
                       text_of(start.translation()) +
                       ": it is too steep, too rough or too near a wall");
    }
    return stance.world_from_body * body_from_roof_.inverse();
  }

  Outcome move(const Pose& world_from_body, const VelocityCommand& command, double duration,
               double widest_gap) override {
    const Pose from = world_from_body * body_from_roof_;
    const double most_change = vehicle_.max_acceleration * duration;
    const double wanted = std::clamp(command.linear.x(), -vehicle_.max_speed, vehicle_.max_speed);
    speed_ +=
        std::clamp((wanted - speed_) * progress_of(lag_, duration), -most_change, most_change);
    yaw_rate_ = std::lerp(
        yaw_rate_, std::clamp(command.yaw_rate, -vehicle_.max_yaw_rate, vehicle_.max_yaw_rate),
        progress_of(lag_, duration));
    const double fastest_turn = vehicle_.is_differential()
                                    ? vehicle_.max_yaw_rate
                                    : std::abs(speed_) / vehicle_.turn_radius;
    const double turn = std::clamp(yaw_rate_, -fastest_turn, fastest_turn) * duration;
    const Vector3 ahead = Eigen::AngleAxisd(turn / 2, Vector3::UnitZ()) * from.linear().col(0);
    const Vector3 position = from.translation() + ahead * speed_ * duration;

    const std::array<double, 4> before = floors_under(from.translation(), yaw_of(from));
    const std::array<double, 4> after = floors_under(position, yaw_of(from) + turn);
    const Eigen::Array4d rise = Eigen::Array4d(after.data()) - Eigen::Array4d(before.data());
    const double most_rise = vehicle_.max_step + std::abs(speed_) * duration *
                                                     std::tan(radians(vehicle_.max_slope_degrees));
    const Stance stance = stance_on(vehicle_, position, yaw_of(from) + turn, after);
    const bool holds = rise.abs().maxCoeff() <= most_rise && can_hold(stance);
    const double gap = holds ? gap_around(stance.world_from_body, widest_gap) : -1;
    if (gap >= 0) return {stance.world_from_body * body_from_roof_.inverse(), gap};
    speed_ = 0;
    return {world_from_body, gap, rise.minCoeff() < -most_rise};
  }

  void archive(Archive& archive) override {
    archive(speed_);
    if (archive.version() >= 4) archive(yaw_rate_);
  }

 private:
  double floor_under(const Vector3& point) const {
    const Points down{-Point::UnitZ()};
    return point.z() - world_.cast(point, down, 2 * world_.bounds().sizes().z()).front();
  }

  std::array<double, 4> floors_under(const Vector3& position, double yaw) const {
    std::array<double, 4> heights{};
    std::ranges::transform(wheels_at(vehicle_, position, yaw), heights.begin(),
                           [&](const Vector3& wheel) { return floor_under(wheel); });
    return heights;
  }

  // A wheel on a step tilts it beyond the slope for a moment.
  bool can_hold(const Stance& stance) const {
    return stance.tilt() <=
               radians(vehicle_.max_slope_degrees) + vehicle_.max_step / vehicle_.length &&
           stance.twist <= 2 * vehicle_.max_step;
  }

  // The box above its ground clearance, as spheres that touch its roof and sides.
  double gap_around(const Pose& world_from_body, double widest_gap) const {
    const double radius =
        std::min({vehicle_.length, vehicle_.width,
                  std::max(vehicle_.height - 1.5 * vehicle_.max_step, vehicle_.height / 4)}) /
        2;
    double clearance = radius + widest_gap;
    for (const double along : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
      for (const double across : {-1.0, 0.0, 1.0}) {
        const Vector3 centre(along * (vehicle_.length / 2 - radius),
                             across * (vehicle_.width / 2 - radius), -radius);
        clearance = world_.clearance(world_from_body * centre, clearance);
      }
    }
    return clearance - radius;
  }

  const World& world_;
  Vehicle vehicle_;
  double lag_;
  Eigen::Translation3d body_from_roof_;
  double speed_ = 0;
  double yaw_rate_ = 0;
};

}  // namespace

std::unique_ptr<Body> make_body(const World& world, const Vehicle& vehicle, double lag,
                                bool flies) {
  if (vehicle.is_wheeled()) return std::make_unique<WheeledBody>(world, vehicle, lag);
  return std::make_unique<HoveringBody>(world, vehicle, lag, flies);
}

Vector3 roof_offset(const Vehicle& vehicle) {
  return {0, 0, vehicle.is_wheeled() ? vehicle.height - origin_height_of(vehicle) : 0};
}

}  // namespace cenote
