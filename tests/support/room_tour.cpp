#include "cenote/tests/support/room_tour.hpp"

#include <iomanip>
#include <sstream>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/checks/check_log.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/tests/support/carried_lidar.hpp"

namespace cenote {

RoomTour::RoomTour() : world_(make_mesh_world(room())) {}

Mesh RoomTour::room() {
  std::vector<Box> boxes{{Vector3(-6, -5, 0), Vector3(6, 5, 3)},
                         {Vector3(-0.7, -0.5, 0), Vector3(0.7, 0.5, 1.8)}};
  for (int i = 0; i < 12; ++i) {
    const Vector3 foot(5 * std::cos(0.52 * i), 4.2 * std::sin(0.52 * i), 0);
    const Vector3 half(0.3 + 0.05 * (i % 4), 0.45 - 0.05 * (i % 3), 0);
    boxes.emplace_back(foot - half, foot + half + Vector3(0, 0, 0.9 + 0.3 * (i % 5)));
  }
  return mesh_of_boxes(boxes);
}

Pose RoomTour::body(double time) {
  const double angle = 0.35 * time;
  return euler_pose({2.8 * std::cos(angle), 2.2 * std::sin(angle), 0.2}, 0.1 * std::sin(2.1 * time),
                    0.1 * std::sin(1.7 * time), angle + kPi / 2 + 0.15 * std::sin(1.3 * time));
}

ImuSample RoomTour::reading(double time) { return reading_along(body, time); }

Points RoomTour::scan(double time, const Pose& body_from_sensor) const {
  return scan_of(*world_, body(time) * body_from_sensor, std::llround(100 * time)).hits;
}

std::vector<float> RoomTour::depths(double time, const Points& rays) const {
  const Pose camera = sensor(time) * level_from_optical();
  Points directions = moved(Pose(camera.linear()), rays);
  for (Point& each : directions) each.normalize();
  std::vector<float> ranges = world_->cast(camera.translation(), directions, 50);
  for (size_t i = 0; i < rays.size(); ++i) ranges[i] /= rays[i].norm();
  return ranges;
}

RoomTour::Messages RoomTour::topic(const std::string& name, const std::string& type, double period,
                                   const std::function<std::string(double, Nanoseconds)>& make) {
  Messages messages;
  for (int i = 0; i * period < time_of(kScans) - 1e-6; ++i) {
    const Nanoseconds stamp = kStart + std::llround(i * period * 1e9);
    messages.push_back({name, type, stamp, make(i * period, stamp)});
  }
  return messages;
}

RoomTour::Messages RoomTour::clouds(const Timed<Points>& points, const std::string& frame,
                                    const std::string& name) {
  return topic(name, "sensor_msgs/PointCloud2", kPeriod, [&](double time, Nanoseconds stamp) {
    return encode_cloud({stamp, frame}, points(time));
  });
}

RoomTour::Messages RoomTour::clouds() const {
  return clouds([&](double time) { return scan(time); });
}

RoomTour::Messages RoomTour::odometry(const Timed<Pose>& pose, const std::string& frame,
                                      const std::string& name) {
  return topic(name, "nav_msgs/Odometry", 0.05, [&](double time, Nanoseconds stamp) {
    return encode_odometry({{stamp, frame}, "base_link", pose(time)});
  });
}

RoomTour::Messages RoomTour::imu(const Timed<ImuSample>& sample) {
  return topic("/imu", "sensor_msgs/Imu", 0.02, [&](double time, Nanoseconds stamp) {
    return encode_imu({stamp, "base_link"}, sample(time));
  });
}

RoomTour::Messages RoomTour::joint(const std::string& child, const Pose& pose,
                                   const std::string& name) {
  return {{name, "tf2_msgs/TFMessage", kStart,
           encode_transforms({{{kStart, "base_link"}, child, pose}})}};
}

std::string RoomTour::bag(const std::vector<Messages>& topics) const {
  Messages all;
  for (const Messages& each : topics) all.insert(all.end(), each.begin(), each.end());
  std::ranges::stable_sort(all, {}, &Recorded::time);
  return write_mcap(scratch.path("tour.mcap"), all);
}

std::string RoomTour::folder(const Timed<Points>& points) const {
  create_directories(FilePath(scratch.path("scans")));
  for (size_t i = 0; i < kScans; ++i) {
    std::vector<Vector3> wide;
    for (const Point& point : points(time_of(i))) wide.emplace_back(point.cast<double>());
    write_points(scratch.path("scans/" + std::to_string(i) + ".ply"), wide);
  }
  return scratch.path("scans");
}

std::string RoomTour::table(const Timed<std::vector<double>>& row,
                            const std::string& header) const {
  std::ostringstream text;
  text << header << std::setprecision(9);
  for (size_t i = 0; i < kScans; ++i) {
    for (const double number : row(time_of(i))) text << number << ' ';
    text << '\n';
  }
  return scratch.write("poses.txt", text.str());
}

double RoomTour::share_on_surfaces(Log& log) const {
  constexpr double kNear = 0.06;  // m
  double near = 0;
  double all = 0;
  for (size_t i = 0; i < log.size(); i += 4) {
    const Frame frame = log.frame(i);
    const Pose world_from_sensor = frame.odometry_from_body.value() * frame.body_from_sensor;
    for (const Point& hit : strided(frame.scan.hits, 100)) {
      const Vector3 point = world_from_sensor * hit.cast<double>();
      const Vector3 inside =
          point.cwiseMax(world_->bounds().min()).cwiseMin(world_->bounds().max());
      near += (point - inside).norm() < kNear && world_->clearance(inside, 1) < kNear ? 1 : 0;
      ++all;
    }
  }
  return near / all;
}

double RoomTour::sensor_error(Log& log) {
  double worst = 0;
  for (size_t i = 0; i < log.size(); ++i) {
    const Frame frame = log.frame(i);
    const Pose found = frame.odometry_from_body.value() * frame.body_from_sensor;
    worst = std::max(worst, (found.translation() - sensor(time_of(i)).translation()).norm());
  }
  return worst;
}

Points moved(const Pose& pose, Points points) {
  const Eigen::Isometry3f single = pose.cast<float>();
  for (Point& point : points) point = single * point;
  return points;
}

CheckedLog checked(const std::string& path, const LogOptions& options) {
  constexpr std::array kKinds{"convention", "repaired", "unsettled"};
  CheckedLog result{open_log(path, options), ""};
  for (const auto& [kind, cause, setting] : check_log(*result.log))
    result.found +=
        std::string(kKinds.at(static_cast<size_t>(kind))) + ": " + cause + "; " + setting + "\n";
  return result;
}

}  // namespace cenote
