#include "cenote/drivers/files/sonar_table.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/odometry_repair.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/text_stream.hpp"

namespace cenote {
namespace {

class SonarLog : public Log {
 public:
  explicit SonarLog(const FilePath& path)
      : table_(read_number_table(path)),
        scales_(table_.scales()),
        time_(needed(time_column_of(table_), "time")),
        azimuth_(needed(table_.angle_column("azimuth"), "azimuth")),
        range_(needed(table_.length_column("range"), "range")),
        elevation_(table_.angle_column("elevation")),
        beam_width_(table_.angle_column("beam_width")),
        max_range_(table_.length_column("max_range")),
        velocity_ok_(table_.column({"velocity_ok"})) {
    for (size_t row = 0; row < table_.rows(); ++row) {
      if (row == 0 || cell(row, time_) != cell(row - 1, time_)) starts_.push_back(row);
    }
    Trajectory poses;
    for (const Pose& pose : named_poses(table_, starts_))
      poses.push_back({unix_seconds(cell(starts_[poses.size()], time_)), pose});
    if (!poses.empty()) odometry_.emplace(std::move(poses), table_.path, true);
    starts_.push_back(table_.rows());
  }

  std::string format() const override { return "sonar table"; }
  size_t size() const override { return starts_.size() - 1; }

  RawFrame read(size_t index, const InputConfig& how) override {
    constexpr double kUsualWidth = radians(2);
    const size_t first = starts_[index];
    Frame result;
    result.time = unix_seconds(cell(first, time_));
    if (odometry_) result.odometry_from_body = odometry_->in(how.odometry)[index].pose;
    result.velocity_is_lost = velocity_ok_ && cell(first, *velocity_ok_) == 0;
    result.scan.beam_width = beam_width_ ? angle(first, *beam_width_, kPi / 2) : kUsualWidth;
    if (result.scan.beam_width < 0)
      throw InputError(table_.place_of(first), "beam_width is negative");
    for (size_t row = first; row < starts_[index + 1]; ++row) add_beam(row, result.scan);
    return {std::move(result)};
  }

 private:
  size_t needed(const std::optional<size_t>& column, const std::string& name) const {
    if (column) return *column;
    throw InputError(
        table_.path,
        "a sonar's log needs a header that names time, azimuth and range; it lacks " + name);
  }

  double cell(size_t row, size_t column) const {
    const double value = table_.row(row)[column] * scales_[column];
    if (!std::isfinite(value)) throw InputError(table_.place_of(row), "a number is not finite");
    return value;
  }

  double angle(size_t row, size_t column, double largest) const {
    if (std::abs(cell(row, column)) <= largest + 0.01) return cell(row, column);
    throw InputError(
        table_.place_of(row),
        fmt::format("{0} is too large; if it is in degrees, name the column \"{0} (deg)\"",
                    table_.header[column].words));
  }

  void add_beam(size_t row, Scan& scan) const {
    const double azimuth = angle(row, azimuth_, 2 * kPi);
    const double elevation = elevation_ ? angle(row, *elevation_, kPi) : 0;
    const Vector3 direction(std::cos(azimuth) * std::cos(elevation),
                            std::sin(azimuth) * std::cos(elevation), std::sin(elevation));
    const double range = table_.row(row)[range_] * scales_[range_];
    const double most = max_range_ ? cell(row, *max_range_) : 0;
    if (most > 0 && range >= most) {
      scan.no_returns.emplace_back((most * direction).cast<float>());
    } else if (range > 0 && range < kMaxCoordinate) {
      scan.hits.emplace_back((range * direction).cast<float>());
    }
  }

  NumberTable table_;
  std::vector<double> scales_;
  size_t time_;
  size_t azimuth_;
  size_t range_;
  std::optional<size_t> elevation_;
  std::optional<size_t> beam_width_;
  std::optional<size_t> max_range_;
  std::optional<size_t> velocity_ok_;
  std::vector<size_t> starts_;  // the first row of each scan, and then the end
  std::optional<OdometryTable> odometry_;
};

}  // namespace

bool is_sonar_table(const FilePath& path) {
  constexpr size_t kHeaderBytes = 2000;
  return lower_case(TextStream(path).next_block().substr(0, kHeaderBytes)).find("azimuth") !=
         std::string::npos;
}

std::unique_ptr<Log> open_sonar_table(const FilePath& path) {
  return std::make_unique<SonarLog>(path);
}

SonarTableWriter::SonarTableWriter(const FilePath& path) : file_(path, OutputFile::Mode::in_place) {
  file_.write("time,x,y,z,qx,qy,qz,qw,velocity_ok,beam_width,azimuth,elevation,range,max_range\n");
}

void SonarTableWriter::add(const Frame& frame) {
  const Pose pose = frame.odometry_from_body.value() * frame.body_from_sensor;
  const Eigen::Quaterniond q(pose.linear());
  const std::string shared =
      fmt::format("{:.6f},{:.4f},{:.4f},{:.4f},{:.7f},{:.7f},{:.7f},{:.7f},{:d},{:.5f}", frame.time,
                  pose(0, 3), pose(1, 3), pose(2, 3), q.x(), q.y(), q.z(), q.w(),
                  !frame.velocity_is_lost, frame.scan.beam_width);
  std::string rows;
  for (const Points* ends : {&frame.scan.hits, &frame.scan.no_returns}) {
    for (const Point& end : *ends) {
      rows += fmt::format("{},{:.5f},{:.5f},{:.3f},{:.3f}\n", shared, std::atan2(end.y(), end.x()),
                          std::atan2(end.z(), end.head<2>().norm()), end.norm(),
                          ends == &frame.scan.hits ? 0 : end.norm());
    }
  }
  file_.write(rows);
}

}  // namespace cenote
