#include "cenote/drivers/files/spin_table.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {

std::vector<SpinReading> read_spin_table(const FilePath& path) {
  const NumberTable table = read_number_table(path);
  const auto roll = table.angle_column("roll");
  const auto angle = table.angle_column("angle");
  const auto range = table.length_column("range");
  if (!roll || !angle || !range)
    throw InputError(path,
                     "a spinning laser's table needs a header that names roll, angle and range");
  const std::vector<double> scales = table.scales();
  std::vector<SpinReading> readings;
  for (size_t row = 0; row < table.rows(); ++row) {
    const auto cell = [&](size_t column) { return table.row(row)[column] * scales[column]; };
    if (!std::isfinite(cell(*roll) + cell(*angle)))
      throw InputError(table.place_of(row), "an angle is not finite");
    if (std::abs(cell(*angle)) > 2.01 * kPi)
      throw InputError(table.place_of(row),
                       "the angle is over a turn; if it is in degrees, name the columns \"angle "
                       "(deg)\" and \"roll (deg)\"");
    readings.push_back({cell(*roll), cell(*angle), cell(*range)});
  }
  return readings;
}

void write_spin_table(const FilePath& path, std::span<const SpinReading> readings) {
  std::string text = "roll,angle,range\n";
  for (const auto& [roll, angle, range] : readings)
    text += fmt::format("{:.6f},{:.6f},{:.4f}\n", roll, angle, range);
  write_file(path, text);
}

std::vector<SpinBeam> beams_of(std::span<const SpinReading> readings, bool corrects_skew) {
  std::vector<SpinBeam> beams;
  double step = 0;  // of the roll, to the next sweep
  for (size_t first = 0, end = 0; first < readings.size(); first = end) {
    while (end < readings.size() && readings[end].roll == readings[first].roll) ++end;
    if (corrects_skew && end < readings.size())
      step = wrapped(readings[end].roll - readings[first].roll);
    for (const auto& [roll, angle, range] : readings.subspan(first, end - first)) {
      if (!(range > 0 && range < kMaxCoordinate)) continue;
      const double own = roll + step * std::abs(angle - readings[first].angle) / (2 * kPi);
      beams.push_back({Pose(Eigen::AngleAxisd(own, Vector3::UnitX())),
                       range * Vector3(std::cos(angle), std::sin(angle), 0)});
    }
  }
  return beams;
}

}  // namespace cenote
