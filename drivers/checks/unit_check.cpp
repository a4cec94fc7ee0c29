#include <fmt/core.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/drivers/checks/scan_target.hpp"
#include "cenote/match/internal/viewpoint.hpp"

namespace cenote {

// A cloud in a survey's coordinates is far from its origin too, but is not that wide.
void check_scan_unit(Inspection& inspection) {
  constexpr double kWidestInMetres = 120;  // half of the points are within this of their middle
  constexpr double kFarthestInCentimetres = 1000;
  if (inspection.given.scan_unit != 0) return;
  std::vector<double> widths;
  std::vector<double> ranges;
  for (const SampledFrame* anchor : inspection.anchors()) {
    const Points& hits = anchor->raw().frame.scan.hits;
    widths.push_back(median_range(hits, median_of(strided(hits, 500))));
    ranges.push_back(std::min(median_range(hits, -anchor->raw().origin), 5 * widths.back()));
  }
  if (percentile(widths, 0.5) < kWidestInMetres) return;
  const double range = percentile(ranges, 0.5);
  const bool is_millimetres = range > kFarthestInCentimetres;
  inspection.input.scan_unit = is_millimetres ? 0.001 : 0.01;
  inspection.report(
      Finding::Kind::repaired,
      fmt::format("a typical point is {:.0f} units away, so the scans are taken to be in {}", range,
                  is_millimetres ? "millimetres" : "centimetres"),
      fmt::format("input.scan_unit={}", inspection.input.scan_unit));
}

}  // namespace cenote
