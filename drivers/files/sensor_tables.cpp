#include "cenote/drivers/files/sensor_tables.hpp"

#include <algorithm>
#include <map>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/readings.hpp"
#include "cenote/drivers/files/pose_file.hpp"

namespace cenote {
namespace {

// A table's cells in SI units, with errors that name their line.
class SensorTable {
 public:
  using Column = std::optional<size_t>;

  explicit SensorTable(const FilePath& path)
      : numbers(read_number_table(path)),
        time(time_column_of(numbers)),
        scales_(numbers.scales()) {}

  void require(std::initializer_list<Column> columns, const std::string& what) const {
    if (std::ranges::count(columns, Column()) > 0) throw InputError(numbers.place_of(0), what);
  }

  double as_written(size_t row, const Column& column) const {
    const double value = numbers.row(row)[column.value()];
    if (!std::isfinite(value)) throw InputError(numbers.place_of(row), "a number is not finite");
    return value;
  }
  double at(size_t row, const Column& column) const {
    return as_written(row, column) * scales_[*column];
  }
  double time_at(size_t row) const { return unix_seconds(at(row, time)); }

  template <typename Reading>
  Reading checked(size_t row, Reading reading) const {
    if (const std::string fault = fault_of(reading); !fault.empty())
      throw InputError(numbers.place_of(row), fault);
    return reading;
  }

  NumberTable numbers;
  Column time;

 private:
  std::vector<double> scales_;
};

}  // namespace

std::vector<PositionFix> read_fixes(const FilePath& path, GpsConfig& gps) {
  SensorTable table(path);
  const NumberTable& numbers = table.numbers;
  const auto latitude = numbers.column({"latitude", "lat", "latitude_deg", "lat_deg", "_latitude"});
  const auto longitude =
      numbers.column({"longitude", "lon", "lng", "long", "longitude_deg", "lon_deg", "_longitude"});
  const auto up =
      numbers.column({"altitude", "alt", "height", "z", "up", "altitude_m", "_altitude"});
  auto east = numbers.column({"x", "x_m", "tx", "px", "east", "easting", "_position_x", "_pos_x"});
  auto north =
      numbers.column({"y", "y_m", "ty", "py", "north", "northing", "_position_y", "_pos_y"});
  auto sigma = numbers.column({"sigma", "sigma_m", "accuracy", "std"});
  if (numbers.header.empty() && (numbers.columns == 3 || numbers.columns == 4)) {
    std::tie(table.time, east, north) = std::tuple(0, 1, 2);
    if (numbers.columns == 4) sigma = 3;
  }
  const bool is_geodetic = latitude && longitude;
  table.require(
      {table.time, is_geodetic ? latitude : east, is_geodetic ? longitude : north},
      "a fix has the columns time, x and y or latitude and longitude, and optionally sigma");

  std::vector<PositionFix> fixes;
  for (size_t row = 0; row < numbers.rows(); ++row) {
    PositionFix fix;
    if (is_geodetic) {
      // Receivers write zeros or NaN until they have a fix.
      if (!(std::hypot(numbers.row(row)[*latitude], numbers.row(row)[*longitude]) > 0)) continue;
      const Geodetic place{table.as_written(row, latitude), table.as_written(row, longitude),
                           up ? table.at(row, up) : 0};
      fix = gps.fix_at(table.checked(row, place), up.has_value());
    } else {
      fix = gps.fix_at({table.at(row, east), table.at(row, north)});
      if (up) fix.height = table.at(row, up);
    }
    if (sigma) fix.height_sigma = 2 * (fix.sigma = table.at(row, sigma));
    if (fix.sigma <= 0) throw InputError(numbers.place_of(row), "sigma must be above zero");
    fix.time = table.time_at(row);
    fixes.push_back(table.checked(row, fix));
  }
  if (fixes.empty()) throw InputError(path, "holds no fix");
  std::ranges::stable_sort(fixes, {}, &PositionFix::time);
  return fixes;
}

std::vector<ImuSample> read_imu(const FilePath& path) {
  const SensorTable table(path);
  std::array<SensorTable::Column, 6> columns;
  for (size_t i = 0; i < 3; ++i) {
    const std::string axis{"xyz"[i]};
    columns[i] = table.numbers.column({"g" + axis, "w" + axis, "gyro_" + axis, "gyr_" + axis,
                                       "w_rs_s_" + axis, "_angular_velocity_" + axis});
    columns[3 + i] = table.numbers.column({"a" + axis, "accel_" + axis, "acc_" + axis,
                                           "a_rs_s_" + axis, "_linear_acceleration_" + axis});
  }
  table.require(
      {table.time, columns[0], columns[1], columns[2], columns[3], columns[4], columns[5]},
      "an IMU's table has the columns time, gx, gy, gz, ax, ay and az");
  std::vector<ImuSample> samples;
  for (size_t row = 0; row < table.numbers.rows(); ++row) {
    Vector6 values;
    for (int i = 0; i < 6; ++i) values[i] = table.at(row, columns[i]);
    samples.push_back({table.time_at(row), values.head<3>(), values.tail<3>()});
  }
  std::ranges::stable_sort(samples, {}, &ImuSample::time);
  return samples;
}

std::vector<Height> read_heights(const FilePath& path) {
  const SensorTable table(path);
  auto height = table.numbers.length_column("height");
  if (!height) height = table.numbers.length_column("range");
  table.require({table.time, height}, "a table of heights has the columns time and height");
  std::vector<Height> heights;
  for (size_t row = 0; row < table.numbers.rows(); ++row) {
    // Rangefinders mark a missing return in any of these ways.
    const double written = table.numbers.row(row)[*height];
    if (written > 0 && std::isfinite(written))
      heights.push_back(table.checked(row, Height{table.at(row, height), table.time_at(row)}));
  }
  std::ranges::stable_sort(heights, {}, &Height::time);
  return heights;
}

std::vector<FeatureImage> read_feature_tracks(const FilePath& path, const FilePath& camera) {
  const SensorTable lens(camera);
  const std::vector<Pose> mount = named_poses(lens.numbers, std::array{size_t{0}});
  const auto fx = lens.numbers.column({"fx"});
  if (mount.empty() || !fx || !(lens.at(0, fx) > 0))
    throw InputError(camera, "a camera has the columns x, y, z, qx, qy, qz, qw and fx");

  const SensorTable table(path);
  const auto id = table.numbers.column({"id", "track", "feature", "_id"});
  const auto u = table.numbers.column({"u"});
  const auto v = table.numbers.column({"v"});
  table.require({table.time, id, u, v}, "a table of tracks has the columns time, id, u and v");
  std::map<double, FeatureImage> by_time;
  for (size_t row = 0; row < table.numbers.rows(); ++row) {
    const double number = table.at(row, id);
    if (!(number >= 0 && number < 1e18))
      throw InputError(table.numbers.place_of(row), "the id must be from 0 to 10^18");
    const ImageFeature feature{static_cast<uint64_t>(number), {table.at(row, u), table.at(row, v)}};
    const FeatureImage one = table.checked(
        row, FeatureImage{table.time_at(row), mount.front(), 1 / lens.at(0, fx), {feature}});
    const auto [image, is_new] = by_time.try_emplace(one.time, one);
    if (!is_new) image->second.features.push_back(feature);
  }
  std::vector<FeatureImage> images;
  for (auto& [time, image] : by_time) images.push_back(std::move(image));
  return images;
}

}  // namespace cenote
