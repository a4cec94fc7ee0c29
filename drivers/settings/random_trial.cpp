#include "cenote/drivers/settings/random_trial.hpp"

#include <array>

#include <fmt/core.h>

#include "cenote/core/internal/random.hpp"

namespace cenote {

std::vector<Assignment> random_trial(uint64_t number) {
  Random random(number, Stream::trial);
  std::vector<Assignment> settings;
  const auto set = [&](const std::string& key, const auto& value) {
    settings.push_back({key, fmt::format("{}", value), "the trial"});
  };
  const auto draw = [&](double low, double high) {
    return std::round(100 * random.uniform(low, high)) / 100;
  };
  set("seed", number);
  set("explore.lag", draw(0.1, 0.6));
  set("explore.latency", draw(0, 0.15));

  const bool is_wheeled = random.uniform() < 0.25;
  const double world = is_wheeled ? 0 : random.uniform();
  set("explore.robot", is_wheeled ? "diff" : "drone");
  set("explore.world", world < 0.76 ? "rooms" : world < 0.88 ? "cave" : "boulders");
  if (world >= 0.76) set("explore.bounds", world < 0.88 ? "-9,-9,-4,9,9,4" : "-7,-7,0,7,7,3");
  if (world >= 0.88) set("explore.open_sky", true);

  // Like an Ouster OS0, a Velodyne VLP-16, a Livox Mid-360, a RealSense D435 and a 2D laser.
  const size_t sensor = random.index(is_wheeled ? 5 : 4);
  set("explore.sensor", sensor < 3 ? "lidar" : sensor == 3 ? "depth" : "laser");
  if (sensor == 1 || sensor == 2) {
    set("sensor.vertical_degrees", sensor == 1 ? 30 : 59);
    set("sensor.elevation_degrees", sensor == 1 ? 0 : 22.5);
    set("sensor.columns", sensor == 1 ? 900 : 400);
    set("sensor.rows", sensor == 1 ? 16 : 50);
  }

  // A sensor is pitched only so far that it still looks ahead.
  constexpr std::array<std::pair<int, int>, 5> kPitches{
      {{-20, 20}, {-8, 8}, {0, 25}, {-10, 15}, {0, 0}}};
  const double pitch =
      random.uniform() < 0.3 ? 0 : draw(kPitches[sensor].first, kPitches[sensor].second);
  const double x = draw(-0.1, 0.15);
  const double y = draw(-0.05, 0.05);
  const double z = sensor == 4 ? draw(0.15, 0.3) : is_wheeled ? draw(0.25, 0.5) : draw(-0.1, 0.1);
  const double yaw = sensor == 0 || sensor == 1 || sensor == 4 ? draw(-180, 180) : 0;
  set("sensor.mount", fmt::format("{},{},{},0,{},{}", x, y, z, pitch, yaw));
  return settings;
}

}  // namespace cenote
