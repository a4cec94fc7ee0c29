#pragma once

#include "cenote/drivers/checks/finding.hpp"
#include "cenote/drivers/files/log.hpp"
#include "cenote/tests/support/bags.hpp"

namespace cenote {

/// A robot's tour of a furnished room, from which tests make logs with a fault and without it.
/// Times count from the first scan. Each list of messages is one topic.
class RoomTour {
 public:
  static constexpr size_t kScans = 24;
  static constexpr double kPeriod = 0.25;  // s
  static constexpr Nanoseconds kStart = 1'700'000'000 * kSecond;
  using Messages = std::vector<Recorded>;
  template <typename Value>
  using Timed = std::function<Value(double time)>;

  RoomTour();

  static Mesh room();
  static Pose body(double time);
  static Pose mount() { return Pose(Eigen::Translation3d(0.2, 0, 0.5)); }
  static Pose sensor(double time) { return body(time) * mount(); }
  static ImuSample reading(double time);
  static double time_of(size_t scan) { return kPeriod * static_cast<double>(scan); }

  Points scan(double time, const Pose& body_from_sensor = mount()) const;
  /// Along the optical axis, for the rays of a camera that looks forward from `mount()`.
  std::vector<float> depths(double time, const Points& rays) const;

  /// `make` is given each time and its stamp.
  static Messages topic(const std::string& name, const std::string& type, double period,
                        const std::function<std::string(double, Nanoseconds)>& make);
  static Messages clouds(const Timed<Points>& points, const std::string& frame = "lidar",
                         const std::string& name = "/points");
  Messages clouds() const;
  static Messages odometry(const Timed<Pose>& pose = body, const std::string& frame = "odom",
                           const std::string& name = "/odom");
  static Messages imu(const Timed<ImuSample>& sample = reading);
  static Messages joint(const std::string& child = "lidar", const Pose& pose = mount(),
                        const std::string& name = "/tf_static");

  /// These write to the scratch folder, and return the path.
  std::string bag(const std::vector<Messages>& topics) const;
  std::string folder(const Timed<Points>& points) const;
  std::string table(const Timed<std::vector<double>>& row, const std::string& header = "") const;

  /// The share of a log's points that its odometry puts on the room's surfaces.
  double share_on_surfaces(Log& log) const;
  /// The farthest (m) that its odometry puts the sensor from where it was.
  static double sensor_error(Log& log);

  Scratch scratch;

 private:
  std::unique_ptr<World> world_;
};

Points moved(const Pose& pose, Points points);

struct CheckedLog {
  std::unique_ptr<Log> log;
  std::string found;  ///< a line for each finding: its kind, cause and setting
};
CheckedLog checked(const std::string& path, const LogOptions& options = {});

}  // namespace cenote
