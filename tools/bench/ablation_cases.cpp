#include "cenote/tools/bench/ablation_cases.hpp"

#include "cenote/drivers/sim/cave.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

using Pairs = std::vector<std::string>;

std::function<Path(uint64_t)> level_route(const std::vector<Eigen::Vector2d>& corners,
                                          double height = 1.2) {
  Path route;
  for (const Eigen::Vector2d& corner : corners) route.emplace_back(corner.x(), corner.y(), height);
  return [route](uint64_t) { return route; };
}

Pairs joined(Pairs first, const Pairs& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

std::vector<AblationCase> particle_cases() {
  const Pairs one{"filter.particles=1"};
  const Pairs hard{"explore.drift=severe", "sensor.columns=128", "sensor.rows=32", "sensor.rate=5",
                   "sensor.range=8"};
  const auto aisles = level_route(
      {{-2, 0}, {26, 0}, {26, 9}, {-2, 9}, {-2, 18}, {26, 18}, {26, 3}, {-2, 3}, {-2, 9}, {12, 9}});
  return {
      {"tunnel", joined(hard, {"explore.world=tunnel"}), one,
       level_route({{-3, 0}, {83, 0}, {-3, 0}})},
      {"warehouse", joined(hard, {"explore.world=warehouse"}), one, aisles},
      {"hall", joined(hard, {"explore.world=hall"}), one,
       level_route({{-16, -8}, {16, -8}, {16, 8}, {-16, 8}, {-16, 0}, {16, 0}, {16, -8}, {0, -8}})},
      {"smoke", joined(hard, {"explore.world=warehouse", "explore.smoke=14,-1,0,28,19,4"}), one,
       aisles},
      {"twelve-beams",
       {"explore.world=warehouse", "explore.drift=severe", "explore.sensor=laser",
        "sensor.columns=12", "sensor.rate=5", "vehicle.max_speed=1", "vehicle.max_acceleration=0.5",
        "slam.motion=planar", "filter.particles=200"},
       one,
       aisles},
      {"sonar",
       {"explore.world=sinkhole", "explore.drift=severe", "explore.robot=auv",
        "explore.sensor=sonar"},
       joined(one, {"slam.weighing=matching"}),  // Casting alone would be dead reckoning.
       sinkhole_tour},
      {"ordinary",
       {"explore.world=figure-eight"},
       one,
       level_route({{14.8, 0}, {0, 0}, {0, 15.6}, {14.8, 15.6}, {14.8, 0}, {10, 0}})}};
}

std::vector<AblationCase> preset_cases() {
  const auto open = level_route({{14.8, 0}, {0, 0}, {0, 15.6}, {-14.8, 15.6}, {-14.8, 0}});
  const Pairs tunnels{"explore.world=figure-eight"};
  return {
      {"nees-lidar", tunnels, {}, open},
      {"nees-sparse-lidar",
       joined(tunnels, {"sensor.columns=90", "sensor.rows=16", "sensor.rate=2", "sensor.range=8"}),
       {},
       open},
      {"nees-depth", joined(tunnels, {"explore.sensor=depth"}), {}, open},
      {"nees-laser",
       joined(tunnels, {"explore.sensor=laser", "vehicle.max_speed=1",
                        "vehicle.max_acceleration=0.5", "slam.motion=planar"}),
       {},
       open},
      {"nees-sonar",
       {"explore.world=sinkhole", "explore.robot=auv", "explore.sensor=sonar"},
       {},
       [](uint64_t seed) { return head_of(sinkhole_tour(seed), 60); }},
      {"nees-multibeam",
       {"explore.world=seabed", "explore.robot=auv", "explore.sensor=multibeam"},
       {},
       level_route({{0, 0}, {30, 0}, {30, 20}}, -15)}};
}

}  // namespace

std::vector<AblationCase> ablation_cases() {
  std::vector<AblationCase> cases;
  for (const auto& some : {particle_cases(), preset_cases()})
    cases.insert(cases.end(), some.begin(), some.end());
  return cases;
}

}  // namespace cenote
