#include "cenote/core/internal/deskew.hpp"

#include <algorithm>
#include <cmath>

namespace cenote {

std::vector<double> knots_over(std::span<const float> delays) {
  constexpr int kSpans = 20;
  if (delays.empty()) return {};
  const auto [first, last] = std::ranges::minmax(delays);
  std::vector<double> knots;
  for (int knot = 0; knot <= kSpans && first < last; ++knot)
    knots.push_back(std::lerp(double{first}, double{last}, knot / double{kSpans}));
  return knots;
}

Points deskewed(Points hits, std::span<const float> delays, std::span<const double> knots,
                std::span<const Pose> now_from_knots) {
  if (knots.size() < 2) return hits;
  std::vector<Eigen::Isometry3f> poses;
  for (const Pose& pose : now_from_knots) poses.push_back(pose.cast<float>());
  const int spans = static_cast<int>(knots.size()) - 1;
  const auto first = static_cast<float>(knots.front());
  const auto spans_a_second = static_cast<float>(spans / (knots.back() - knots.front()));
  for (size_t i = 0; i < hits.size(); ++i) {
    if (hits[i].isZero(0)) continue;  // It stands for no measurement.
    const float place = (delays[i] - first) * spans_a_second;
    const int knot = std::clamp(static_cast<int>(place), 0, spans - 1);
    const float share = place - static_cast<float>(knot);
    hits[i] = (1 - share) * (poses[knot] * hits[i]) + share * (poses[knot + 1] * hits[i]);
  }
  return hits;
}

std::string fault_of_sweep(const Frame& frame) {
  constexpr float kLongest = 10;  // s
  const auto& [delays, raw_hits] = frame.sweep;
  const size_t hits = frame.scan.hits.size();
  if ((!delays.empty() && delays.size() != hits) || (!raw_hits.empty() && raw_hits.size() != hits))
    return "there must be one delay for each hit";
  const bool are_near =
      std::ranges::all_of(delays, [&](float each) { return std::abs(each) < kLongest; });
  return are_near ? "" : "each delay must be within 10 s of the frame's time";
}

void keep_hits(Frame& frame, const std::function<bool(size_t)>& is_kept) {
  std::vector<size_t> kept;
  for (size_t i = 0; i < frame.scan.hits.size(); ++i) {
    if (is_kept(i)) kept.push_back(i);
  }
  const auto keep_in = [&, count = frame.scan.hits.size()](auto& items) {
    if (items.size() != count) return;
    for (size_t i = 0; i < kept.size(); ++i) items[i] = items[kept[i]];
    items.resize(kept.size());
  };
  keep_in(frame.scan.hits);
  keep_in(frame.sweep.delays);
  keep_in(frame.sweep.raw_hits);
}

}  // namespace cenote
