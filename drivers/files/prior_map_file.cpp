#include "cenote/drivers/files/prior_map_file.hpp"

#include <Eigen/Cholesky>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/number_table.hpp"
#include "cenote/drivers/files/reading_table.hpp"

namespace cenote {

PriorMap read_prior_map(const FilePath& path) {
  constexpr double kUsualSigma = 0.1;  // m
  constexpr double kLeastSigma = 1e-3;
  constexpr size_t kMostLandmarks = 2000;
  const std::vector<NamedPlace> places = read_places(path);
  if (places.empty() || places.size() > kMostLandmarks)
    throw InputError(path, "a map must have from 1 to 2,000 landmarks");
  const auto size = 3 * std::ssize(places);
  PriorMap map{{}, Eigen::VectorXd(size), Eigen::MatrixXd::Zero(size, size)};
  for (const NamedPlace& each : places) {
    const auto row = 3 * std::ssize(map.ids);
    map.ids.push_back(each.name);
    map.places.segment<3>(row) = each.position;
    map.covariance.diagonal().segment<3>(row).setConstant(
        square(std::max(each.sigma.value_or(kUsualSigma), kLeastSigma)));
  }

  const FilePath joint = path.parent_path() / "landmark_covariance.csv";
  if (path.filename() != "landmarks.csv" || !exists(joint)) return map;
  const NumberTable table = read_number_table(joint);
  const auto rows = static_cast<Eigen::Index>(table.rows());
  if (table.rows() != table.columns || rows % 3 != 0 || rows > size)
    throw InputError(joint, "must be square, with three rows for each landmark");
  map.covariance.topLeftCorner(rows, rows) = Eigen::MatrixXd::Map(table.numbers.data(), rows, rows);
  map.covariance.diagonal().head(rows).array() += square(kLeastSigma);
  if (!map.covariance.allFinite() || map.covariance.llt().info() != Eigen::Success)
    throw InputError(joint, "is not a covariance, which is positive definite");
  return map;
}

}  // namespace cenote
