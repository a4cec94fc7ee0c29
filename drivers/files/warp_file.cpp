#include "cenote/drivers/files/warp_file.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/files/number_table.hpp"

namespace cenote {

void write_warps(const FilePath& path, const std::vector<Warp>& warps) {
  constexpr size_t kMostPlaces = 2000;
  std::string text = "x,y,z,sample,dx,dy,dz,rx,ry,rz\n";
  for (const auto& [place, moves] : strided(warps, std::min(warps.size() / 3 + 1, kMostPlaces))) {
    const Pose there = level_pose(place, 0);
    for (size_t sample = 0; sample < moves.size(); ++sample) {
      const Vector6 change = difference(moves[sample].inverse() * there, there);
      text += fmt::format("{:.3f},{:.3f},{:.3f},{},{:.4f},{:.4f},{:.4f},{:.5f},{:.5f},{:.5f}\n",
                          place.x(), place.y(), place.z(), sample, change[0], change[1], change[2],
                          change[3], change[4], change[5]);
    }
  }
  write_file(path, text);
}

std::vector<Warp> read_warps(const FilePath& path) {
  const NumberTable table = read_number_table(path);
  if (table.columns != 10)
    throw InputError(path, "expected rows of x,y,z,sample,dx,dy,dz,rx,ry,rz");
  table.require_numbers(table.columns);
  std::vector<Warp> warps;
  for (size_t i = 0; i < table.rows(); ++i) {
    const Eigen::Matrix<double, 10, 1> row(table.row(i).data());
    if (!row.allFinite()) throw InputError(table.place_of(i), "a number is not finite");
    if (row[3] == 0) warps.push_back({row.head<3>(), {}});
    if (warps.empty() || row[3] != static_cast<double>(warps.back().best_from_sample.size()))
      throw InputError(table.place_of(i), "the samples of each place must count up from 0");
    const Pose there = level_pose(warps.back().place, 0);
    warps.back().best_from_sample.push_back(there * perturbed(there, row.tail<6>()).inverse());
  }
  for (const Warp& warp : warps) {
    if (warp.best_from_sample.size() != warps.front().best_from_sample.size())
      throw InputError(path, "its places do not all have the same samples; is it truncated?");
  }
  return warps;
}

}  // namespace cenote
