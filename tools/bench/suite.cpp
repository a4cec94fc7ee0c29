#include "cenote/tools/bench/suite.hpp"

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <hwy/targets.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/runs/log_plan.hpp"
#include "cenote/drivers/settings/processors.hpp"
#include "cenote/tools/bench/suite_cases.hpp"

namespace cenote {
namespace {

constexpr size_t kUsualScans = 10;
constexpr const char* kPeerSuffix = "/octomap";

struct Variant {
  std::string name;
  double resolution = 0.1;
  int threads = 1;
  size_t scans = kUsualScans;
  int64_t target = 0;  // Highway's bit; zero for the best
};

std::vector<Variant> variants() {
  std::vector<Variant> all{{"usual"},
                           {"0.05m", 0.05},
                           {"0.2m", 0.2},
                           {.name = "2threads", .threads = 2},
                           {.name = "10x", .scans = 10 * kUsualScans}};
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if ((target & (HWY_SSSE3 | HWY_SSE4 | HWY_EMU128 | HWY_SCALAR)) == 0)
      all.push_back({.name = hwy::TargetName(target), .target = target});
  }
  all.push_back({.name = "scalar", .target = HWY_EMU128 | HWY_SCALAR});
  return all;
}

// With SLAM's poses as their odometry, and only the hits in range, so that every case has the same.
std::vector<Frame> placed_frames(const Request& request) {
  constexpr float kRange = 20;  // m
  const LogPlan plan = fresh_plan_of(request);
  const size_t first = plan.record.next_scan;
  if (plan.end - first < 10 * kUsualScans)
    throw InputError(plan.settings.replay.log, "has fewer than the 100 scans that the suite needs");
  Slam slam(plan.settings.slam);
  std::vector<Frame> frames;
  for (size_t i = 0; i < 10 * kUsualScans; ++i) {
    Frame& frame = frames.emplace_back(plan.frame(first + i, i == 0));
    frame.odometry_from_body = slam.update(frame);
    std::erase_if(frame.scan.hits, [](const Point& hit) { return !(hit.norm() < kRange); });
    frame.scan.no_returns.clear();
  }
  return frames;
}

class RowCollector : public benchmark::BenchmarkReporter {
 public:
  // NOLINTNEXTLINE(readability-identifier-naming)
  bool ReportContext(const Context& /*context*/) override { return true; }

  // NOLINTNEXTLINE(readability-identifier-naming)
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      const std::string& name = run.run_name.function_name;
      const double milliseconds = run.GetAdjustedRealTime();
      fmt::print(stderr, "{}: {:.4g} ms\n", name, milliseconds);
      if (!name.ends_with(kPeerSuffix) || rows.empty()) {
        rows.push_back({{"case", name}, {"ms", milliseconds}});
      } else {
        append(rows.back(), {{"octomap_ms", milliseconds},
                             {"ratio", milliseconds / number_of(rows.back(), "ms")}});
      }
    }
  }

  std::vector<Facts> rows;
};

void add_case(const std::string& name, const Variant& variant, const SuiteCase::Run& run,
              const Settings& settings, std::span<const Frame> frames) {
  const auto timed = [=](benchmark::State& state) {
    Settings own = settings;
    own.threads = variant.threads;
    const tbb::global_control threads = use_processors(own);
    hwy::SetSupportedTargetsForTest(variant.target);
    run({frames.first(variant.scans), variant.resolution}, state);
    hwy::SetSupportedTargetsForTest(0);
  };
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library keeps it.
  benchmark::RegisterBenchmark(name.c_str(), timed)
      ->Unit(benchmark::kMillisecond)
      ->UseRealTime()
      ->MinTime(0.2);
}

}  // namespace

std::vector<Facts> run_suite(const Request& request, const std::string& filter) {
  const Settings settings = settings_from(request);
  const std::vector<Frame> frames = placed_frames(request);
  for (const SuiteCase& each : suite_cases()) {
    for (const Variant& variant : variants()) {
      const std::string name = each.name + "/" + variant.name;
      add_case(name, variant, each.ours, settings, frames);
      // OctoMap has neither threads nor vectors.
      if (each.octomaps && variant.threads == 1 && variant.target == 0)
        add_case(name + kPeerSuffix, variant, each.octomaps, settings, frames);
    }
  }
  RowCollector collector;
  if (benchmark::RunSpecifiedBenchmarks(&collector, filter) == 0)
    throw InputError("--filter", "matches no case; they have names such as insert/0.05m");
  return collector.rows;
}

}  // namespace cenote
