#include "cenote/drivers/sim/spinning_laser.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

std::vector<SpinReading> spin_readings(const World& world, const Pose& world_from_hub,
                                       const Pose& mount_from_laser, Random random) {
  constexpr int kSweeps = 80;
  constexpr int kBeams = 541;
  constexpr double kWidth = radians(270);
  constexpr double kRange = 30;
  constexpr double kNoise = 0.01;
  std::vector<SpinReading> readings;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (int beam = 0; beam < kBeams; ++beam) {
      const double swept = kWidth * beam / (kBeams - 1);
      const double angle = swept - kWidth / 2;
      const double roll = 2 * kPi * sweep / kSweeps;
      const Pose laser = world_from_hub *
                         Eigen::AngleAxisd(roll + swept / kSweeps, Vector3::UnitX()) *
                         mount_from_laser;
      const Point direction =
          (laser.linear() * Vector3(std::cos(angle), std::sin(angle), 0)).cast<float>();
      const double range = world.cast(laser.translation(), {&direction, 1}, kRange).front();
      readings.push_back({roll, angle, range + kNoise * random.normal()});
    }
  }
  return readings;
}

}  // namespace cenote
