#include "cenote/drivers/results/curve_tables.hpp"

#include <fmt/core.h>

#include "cenote/drivers/sim/coverage.hpp"

namespace cenote {

std::string entropy_table(std::span<const MapGrowth> growth, std::span<const double> times) {
  std::string text =
      "scan,time_s,entropy_bits,observed_voxels,mean_information,pose_entropy_bits\n";
  for (const auto& [scan, map, pose_bits] : growth) {
    text += fmt::format("{},{:.3f},{:.1f},{},{:.5f},{}\n", scan, times[scan], map.entropy_bits,
                        map.observed_voxels(), map.mean_information(),
                        pose_bits ? fmt::format("{:.3f}", *pose_bits) : "");
  }
  return text;
}

std::string coverage_table(const Coverage& coverage, double seconds) {
  constexpr int kSteps = 150;
  std::string text = "time_s,seen\n";
  for (int step = 0; step <= kSteps; ++step) {
    const double time = seconds * step / kSteps;
    text += fmt::format("{:.2f},{:.4f}\n", time, coverage.seen_by(time));
  }
  return text;
}

Facts coverage_facts(const Coverage& coverage, double seconds) {
  Facts facts{{"seen", coverage.seen_by(seconds)}, {"seen_all_round", coverage.seen_all_round()}};
  if (const double time = coverage.time_to_see(0.95); std::isfinite(time))
    facts.emplace_back("time_to_95_s", time);
  return facts;
}

}  // namespace cenote
