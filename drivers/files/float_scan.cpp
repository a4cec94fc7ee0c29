#include "cenote/drivers/files/float_scan.hpp"

#include <fmt/core.h>

#include <cstring>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/binary_file.hpp"
#include "cenote/drivers/files/cloud_header.hpp"

namespace cenote {
namespace {

std::vector<float> floats_in(const std::string& bytes) {
  std::vector<float> floats(bytes.size() / sizeof(float));
  if (!floats.empty()) std::memcpy(floats.data(), bytes.data(), floats.size() * sizeof(float));
  return floats;
}

// On a log scale, so that one column of large numbers does not decide.
double difference_at_lag(const std::vector<float>& floats, size_t lag) {
  double sum = 0;
  for (size_t i = lag; i < floats.size(); ++i) {
    const float gap = std::abs(floats[i] - floats[i - lag]);
    if (std::isfinite(gap)) sum += std::log1p(gap);
  }
  return sum / static_cast<double>(floats.size() - lag);
}

}  // namespace

int floats_per_point(const FilePath& path) {
  constexpr uint64_t kBytesTried = 1 << 16;
  constexpr size_t kFewestFloats = 200;
  constexpr double kClearlyLess = 0.93;
  const InputFile file(path);
  const uint64_t middle = (file.size() - std::min(file.size(), kBytesTried)) / 8 * sizeof(float);
  const std::vector<float> floats = floats_in(file.read(middle, kBytesTried));
  int best = 4;
  if (floats.size() < kFewestFloats) return best;
  double least = difference_at_lag(floats, best);
  for (const int length : {3, 5, 6, 7, 8}) {
    // Two rows are alike too, and more so if a lidar fires its rings in pairs.
    const double needed = length % best == 0 ? kClearlyLess / 3 : kClearlyLess;
    const double difference = difference_at_lag(floats, length);
    if (difference < needed * least) std::tie(best, least) = std::pair(length, difference);
  }
  return best;
}

std::vector<Vector3> read_float_scan(const FilePath& path, int floats) {
  const InputFile file(path);
  const size_t length = floats == 0 ? floats_per_point(path) : floats;
  const uint64_t count = file.size() / sizeof(float) / length;
  require_few_enough_points(static_cast<double>(count), path);
  if (file.size() != count * length * sizeof(float))
    throw InputError(path, fmt::format("is truncated, or its points do not have {} floats, which "
                                       "take {} bytes; see input.bin_floats",
                                       length, length * sizeof(float)));
  const std::vector<float> all = floats_in(file.read(0, file.size()));
  std::vector<Vector3> points;
  points.reserve(count);
  for (size_t i = 0; i + length <= all.size(); i += length)
    points.emplace_back(all[i], all[i + 1], all[i + 2]);
  return points;
}

}  // namespace cenote
