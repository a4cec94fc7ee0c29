#include "cenote/planner/internal/local/yaw_sweep.hpp"

#include <bitset>
#include <unordered_map>

#include "cenote/octree/internal/voxel_hash.hpp"
#include "cenote/planner/internal/local/config.hpp"

namespace cenote {
namespace {

constexpr int kHeadings = GainByHeading::kHeadings;
constexpr size_t kMostBlocks = 1024;  // any more share their bits

using Blocks = std::bitset<kMostBlocks>;

int heading_near(double yaw) {
  return static_cast<int>(std::lround(yaw / GainByHeading::yaw_of_heading(1)));
}

int wrapped_heading(int heading) { return (heading % kHeadings + kHeadings) % kHeadings; }

// For each place and heading, the unseen blocks in that view.
using Views = std::vector<std::array<Blocks, kHeadings>>;

Views views_of(const SweepProblem& problem, const ViewGain& gain, const Octree& map) {
  // The sectors at the very edges are only partly in view.
  const int half_width = static_cast<int>(0.48 * problem.width / GainByHeading::yaw_of_heading(1));
  std::unordered_map<Block, size_t, VoxelHash> numbers;
  Views views(problem.places.size());
  for (size_t place = 0; place < views.size(); ++place) {
    if (place > 0 && problem.places[place] == problem.places[place - 1]) {
      views[place] = views[place - 1];
      continue;
    }
    const auto unseen = gain.unseen_blocks_around(map, problem.places[place]);
    for (int heading = 0; heading < kHeadings; ++heading) {
      if (unseen[heading].empty()) continue;
      Blocks sector;
      for (const Block& block : unseen[heading])
        sector.set(numbers.try_emplace(block, numbers.size()).first->second % kMostBlocks);
      for (int offset = -half_width; offset <= half_width; ++offset)
        views[place][wrapped_heading(heading + offset)] |= sector;
    }
  }
  return views;
}

// The best turns that lead to one heading at one place.
struct Turns {
  double value = -std::numeric_limits<double>::infinity();
  Blocks seen;
  int first_turn = 0;  // headings, until it first stops turning that way
  bool is_still_turning = true;
};

// The turn (rad) that would be missing at the deadlines.
double lateness(const SweepProblem& problem, int heading, double seconds) {
  double sum = 0;
  for (const auto& [yaw, due, is_kept] : problem.deadlines) {
    if (seconds > std::max(due, 0.0) + problem.step && !is_kept) continue;
    const double turn = std::abs(wrapped(yaw - GainByHeading::yaw_of_heading(heading)));
    sum += std::max(turn - kYawSweep.in_view_share * problem.width -
                        std::max(due - seconds, 0.0) * problem.max_yaw_rate,
                    0.0);
  }
  return sum;
}

}  // namespace

// Dynamic programming over places and headings, which keeps only the best way to each.
std::optional<double> best_sweep(const SweepProblem& problem, const ViewGain& gain,
                                 const Octree& map) {
  const Views views = views_of(problem, gain, map);
  Blocks shown_later;
  for (const Blocks& view : views.back()) shown_later |= view;
  const int most_turn =
      std::max(heading_near(kYawSweep.yaw_rate_share * problem.max_yaw_rate * problem.step), 1);
  const int start = heading_near(problem.yaw);

  std::array<Turns, kHeadings> sweeps;
  sweeps[wrapped_heading(start)].value = 0;
  double weight = 1;
  for (size_t place = 0; place < views.size(); ++place, weight *= kYawSweep.discount) {
    std::array<Turns, kHeadings> next;
    for (int heading = 0; heading < kHeadings; ++heading) {
      const Blocks& view = views[place][heading];
      const double late = lateness(problem, heading, static_cast<double>(place + 1) * problem.step);
      for (int turn = -most_turn; turn <= most_turn; ++turn) {
        const Turns& before = sweeps[wrapped_heading(heading - turn)];
        if (std::isinf(before.value)) continue;
        const Blocks fresh = view & ~before.seen;
        const double worth =
            static_cast<double>(fresh.count()) -
            (1 - kYawSweep.later_share) * static_cast<double>((fresh & shown_later).count());
        const double value = before.value + weight * (worth - kYawSweep.turn_cost * std::abs(turn) -
                                                      kYawSweep.lateness_cost * late);
        if (value <= next[heading].value) continue;
        const bool goes_on = before.is_still_turning && turn * before.first_turn >= 0;
        next[heading] = {value, before.seen | view, before.first_turn + (goes_on ? turn : 0),
                         goes_on && std::abs(turn) == most_turn};
      }
    }
    sweeps = next;
  }
  const Turns& best = *std::ranges::max_element(sweeps, {}, &Turns::value);
  if (best.seen.none()) return std::nullopt;
  // Nearer to half a turn, the controller might go round the other way.
  return GainByHeading::yaw_of_heading(start +
                                       std::clamp(best.first_turn, -kHeadings / 3, kHeadings / 3));
}

}  // namespace cenote
