// SLAM, the planner, the robot that joins them, and the simulator.

#include "cenote/autonomy/robot.hpp"
#include "cenote/core/error.hpp"
#include "cenote/drivers/results/mission_tables.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/tools/python/bindings.hpp"

namespace cenote::python {
namespace {

using SharedSlam = Shared<Slam>;
using SharedExplorer = Shared<Explorer>;
using Named = std::initializer_list<std::pair<const char*, py::object>>;

// The arguments that are not None, as the settings that they stand for, and then `settings`.
Request request_of(Named named, const std::optional<py::dict>& settings) {
  const py::object text_of = py::module_::import("cenote._settings").attr("text_of");
  Request request;
  const auto add = [&](const std::string& key, const py::handle& value) {
    if (!value.is_none())
      request.assignments.push_back({key, text_of(value).cast<std::string>(), "settings"});
  };
  for (const auto& [key, value] : named) add(key, value);
  const py::dict more = settings.value_or(py::dict());
  for (const auto& [key, value] : more) add(py::str(key), value);
  return request;
}

std::vector<ImuSample> imu_from(const std::optional<Array>& rows) {
  if (!rows || rows->size() == 0) return {};
  if (rows->ndim() != 2 || rows->shape(1) != 7)
    throw py::value_error("imu must have the shape (N, 7)");
  std::vector<ImuSample> samples;
  for (py::ssize_t i = 0; i < rows->shape(0); ++i) {
    if (!Eigen::Map<const Eigen::Matrix<double, 7, 1>>(rows->data(i)).allFinite())
      throw py::value_error("imu must be finite");
    samples.push_back({*rows->data(i), Vector3(rows->data(i, 1)), Vector3(rows->data(i, 4))});
  }
  return samples;
}

std::vector<float> delays_from(const std::optional<Array>& delays, const Array& points) {
  if (!delays) return {};
  if (delays->ndim() != 1 || delays->shape(0) != points.shape(0))
    throw py::value_error("delays must have one number for each point");
  return {delays->data(), delays->data() + delays->size()};
}

Frame frame_from(const Array& points, const std::optional<Array>& odometry, double time,
                 const std::optional<Array>& body_from_sensor,
                 const std::optional<Array>& no_returns, double beam_width,
                 const std::optional<Array>& imu, const std::optional<Array>& delays,
                 const std::optional<Array>& imu_position) {
  if (!std::isfinite(time)) throw py::value_error("time must be finite");
  Frame frame{time, std::nullopt, pose_from(body_from_sensor, "body_from_sensor"),
              scan_from(points, no_returns, beam_width)};
  if (odometry) frame.odometry_from_body = pose_from(odometry, "odometry");
  frame.imu = imu_from(imu);
  frame.sweep.delays = delays_from(delays, points);
  if (imu_position) frame.imu_position = vector_from(*imu_position, "imu_position");
  return frame;
}

Array update(SharedSlam& self, const std::optional<Array>& points,
             const std::optional<Array>& odometry, std::optional<double> time,
             const std::optional<Array>& body_from_sensor, const std::optional<Array>& no_returns,
             double beam_width, const std::optional<Array>& imu, const std::optional<Array>& delays,
             const std::optional<Array>& imu_position, const py::iterable& readings) {
  if (!points && !time) throw py::value_error("a frame with no points needs a time");
  Frame frame =
      frame_from(points.value_or(Array(std::vector<py::ssize_t>{0, 3})), odometry, time.value_or(0),
                 body_from_sensor, no_returns, beam_width, imu, delays, imu_position);
  add_readings(readings, frame);
  return array_of(self.with([&, has_scan = points.has_value()](Slam& slam) {
    if (!has_scan && slam.scan_count() == 0) Belief(slam).expect_no_scans();
    frame.time = time.value_or(slam.scan_count());
    return slam.update(frame);
  }));
}

py::tuple arrays_of(const Trajectory& all) {
  const auto count = static_cast<py::ssize_t>(all.size());
  Array times(count);
  Array poses({count, py::ssize_t{4}, py::ssize_t{4}});
  for (py::ssize_t i = 0; i < count; ++i) {
    times.mutable_data()[i] = all[i].time;
    Eigen::Map<Eigen::Matrix4d>(poses.mutable_data(i)) = all[i].pose.matrix().transpose();
  }
  return py::make_tuple(times, poses);
}

void bind_slam(py::module_& module) {
  const auto make = [](const py::object& resolution, const py::object& particles,
                       const py::object& motion, const py::object& max_range,
                       const py::object& seed, const std::optional<py::dict>& settings) {
    const Named named{{"map.resolution", resolution},
                      {"filter.particles", particles},
                      {"slam.motion", motion},
                      {"map.max_range", max_range},
                      {"seed", seed}};
    return SharedSlam(Slam(settings_from(request_of(named, settings)).slam));
  };
  py::class_<SharedSlam>(module, "Slam")
      .def(py::init(make), py::kw_only(), "resolution"_a = py::none(), "particles"_a = py::none(),
           "motion"_a = py::none(), "max_range"_a = py::none(), "seed"_a = py::none(),
           "settings"_a = py::none())
      .def("update", update, "points"_a, "odometry"_a = py::none(), py::kw_only(),
           "time"_a = py::none(), "body_from_sensor"_a = py::none(), "no_returns"_a = py::none(),
           "beam_width"_a = 0.0, "imu"_a = py::none(), "delays"_a = py::none(),
           "imu_position"_a = py::none(), "readings"_a = py::tuple())
      .def("landmarks",
           [](SharedSlam& self) {
             py::dict places;
             for (const Landmark& each : self.with(&Slam::landmarks))
               places[py::str(each.id)] = array_of(each.position);
             return places;
           })
      .def("finish", [](SharedSlam& self) { self.with(&Slam::finish); })
      .def("trajectory", [](SharedSlam& self) { return arrays_of(self.with(&Slam::trajectory)); })
      .def("live_map", [](SharedSlam& self) { return Map(self.with(&Slam::live_map)); })
      .def("global_map", [](SharedSlam& self) { return Map(self.with(&Slam::global_map)); })
      .def_property_readonly(
          "pose", [](SharedSlam& self) { return array_of(self.with(&Slam::world_from_body)); })
      .def_property_readonly("covariance",
                             [](SharedSlam& self) {
                               return Array({6, 6}, self.with(&Slam::covariance).data());
                             })
      .def_property_readonly("loop_closures",
                             [](SharedSlam& self) { return self.with(&Slam::loop_closure_count); });
}

// It holds on to the SLAM that it plans in, whose segments its roadmap is tied to.
struct BoundExplorer {
  SharedExplorer explorer;
  py::object slam = py::none();
};

Plan plan_with(BoundExplorer& self, const py::object& given, double period) {
  if (!py::isinstance<SharedSlam>(given)) throw py::type_error("slam must be a cenote.Slam");
  if (!(period > 0 && period <= 1e3))
    throw py::value_error("period must be above 0 and at most 1000 s");
  if (!self.slam.is_none() && !self.slam.is(given))
    throw py::value_error("an Explorer must be given the same Slam every time");
  auto& slam = (self.slam = given).cast<SharedSlam&>();
  if (slam.with(&Slam::scan_count) == 0)
    throw py::value_error("there is nothing to plan in before the first Slam.update");
  return self.explorer.with([&](Explorer& explorer) {
    return slam.locked([&](Slam& own) { return explorer.plan(own, period); });
  });
}

void bind_explorer(py::module_& module) {
  static constexpr std::array kStatuses{"exploring", "complete", "stuck", "time_limit", "recalled"};
  py::class_<Plan>(module, "Plan")
      .def_property_readonly(
          "status", [](const Plan& plan) { return kStatuses.at(static_cast<size_t>(plan.status)); })
      .def_readonly("reason", &Plan::reason)
      .def_property_readonly("path", [](const Plan& plan) { return array_of(plan.path); })
      .def_property_readonly("velocity",
                             [](const Plan& plan) { return array_of(plan.command.linear); })
      .def_property_readonly("yaw_rate", [](const Plan& plan) { return plan.command.yaw_rate; });
  const auto make = [](const py::object& robot, const py::object& sensor, const py::object& bounds,
                       const py::object& time_limit, const std::optional<py::dict>& settings) {
    const Named named{{"explore.robot", robot},
                      {"explore.sensor", sensor},
                      {"explore.bounds", bounds},
                      {"explore.time_limit", time_limit}};
    return BoundExplorer{
        SharedExplorer(Explorer(simulation_settings_from(request_of(named, settings)).explorer))};
  };
  py::class_<BoundExplorer>(module, "Explorer")
      .def(py::init(make), py::kw_only(), "robot"_a = py::none(), "sensor"_a = py::none(),
           "bounds"_a = py::none(), "time_limit"_a = py::none(), "settings"_a = py::none())
      .def("plan", plan_with, "slam"_a, "period"_a)
      .def("pause",
           [](BoundExplorer& self) {
             self.explorer.with([](Explorer& each) { each.set_paused(true); });
           })
      .def("resume",
           [](BoundExplorer& self) {
             self.explorer.with([](Explorer& each) { each.set_paused(false); });
           })
      .def("go_home", [](BoundExplorer& self) { self.explorer.with(&Explorer::go_home); });
}

using SharedRobot = Shared<Robot>;

void bind_frame(py::module_& module) {
  const auto make = [](double time, const Array& points, const std::optional<Array>& odometry,
                       const std::optional<Array>& body_from_sensor,
                       const std::optional<Array>& imu, const std::optional<Array>& no_returns,
                       double beam_width, const std::optional<Array>& delays,
                       const std::optional<Array>& imu_position, const py::iterable& readings) {
    Frame frame = frame_from(points, odometry, time, body_from_sensor, no_returns, beam_width, imu,
                             delays, imu_position);
    add_readings(readings, frame);
    return frame;
  };
  py::class_<Frame>(module, "Frame")
      .def(py::init(make), "time"_a, "points"_a, "odometry"_a = py::none(), py::kw_only(),
           "body_from_sensor"_a = py::none(), "imu"_a = py::none(), "no_returns"_a = py::none(),
           "beam_width"_a = 0.0, "delays"_a = py::none(), "imu_position"_a = py::none(),
           "readings"_a = py::tuple())
      .def_readonly("time", &Frame::time)
      .def_property_readonly("points",
                             [](const Frame& frame) { return array_of(frame.scan.hits); });
}

void bind_robot(py::module_& module) {
  py::class_<GoalReport>(module, "GoalReport")
      .def_property_readonly("position",
                             [](const GoalReport& goal) { return array_of(goal.position); })
      .def_property_readonly("outcome",
                             [](const GoalReport& goal) { return name_of(goal.outcome); })
      .def_readonly("reason", &GoalReport::reason)
      .def_readonly("time", &GoalReport::time);

  py::class_<RobotStep>(module, "Step")
      .def_property_readonly("pose",
                             [](const RobotStep& step) { return array_of(step.world_from_body); })
      .def_readonly("is_lost", &RobotStep::is_lost)
      .def_readonly("plan", &RobotStep::plan)
      .def_property_readonly("odometry_velocity", [](const RobotStep& step) {
        return array_of(step.odometry_velocity);
      });

  const auto make = [](const py::object& robot, const py::object& sensor, const py::object& bounds,
                       const py::object& time_limit, const py::object& seed,
                       const std::optional<py::dict>& settings) {
    const Named named{{"explore.robot", robot},
                      {"explore.sensor", sensor},
                      {"explore.bounds", bounds},
                      {"explore.time_limit", time_limit},
                      {"seed", seed}};
    const Settings chosen = robot_settings_from(request_of(named, settings));
    return SharedRobot(Robot({chosen.slam, chosen.explorer, 1 / chosen.sensor.rate}));
  };
  py::class_<SharedRobot>(module, "Robot")
      .def(py::init(make), py::kw_only(), "robot"_a = py::none(), "sensor"_a = py::none(),
           "bounds"_a = py::none(), "time_limit"_a = py::none(), "seed"_a = py::none(),
           "settings"_a = py::none())
      .def(
          "step",
          [](SharedRobot& self, const Frame& frame) {
            return self.with([&](Robot& each) { return each.step(frame); });
          },
          "frame"_a)
      .def("pause",
           [](SharedRobot& self) { self.with([](Robot& each) { each.set_paused(true); }); })
      .def("resume",
           [](SharedRobot& self) { self.with([](Robot& each) { each.set_paused(false); }); })
      .def("go_home", [](SharedRobot& self) { self.with(&Robot::go_home); })
      .def(
          "go_to",
          [](SharedRobot& self, const Array& goals) {
            const Path places = goals.size() == 0 ? Path() : rows_from(goals, "goals");
            self.with([&](Robot& each) { each.go_to(places); });
          },
          "goals"_a)
      .def("explore", [](SharedRobot& self) { self.with(&Robot::explore); })
      .def(
          "keep_out_of",
          [](SharedRobot& self, const std::vector<std::array<double, 6>>& areas) {
            std::vector<Box> boxes;
            for (const auto& each : areas) boxes.emplace_back(Vector3(&each[0]), Vector3(&each[3]));
            self.with([&](Robot& each) { each.keep_out_of(boxes); });
          },
          "areas"_a)
      .def("goals", [](SharedRobot& self) { return self.with(&Robot::goals); })
      .def("note_stop", [](SharedRobot& self) { self.with(&Robot::note_stop); })
      .def("finish",
           [](SharedRobot& self) { self.with([](Robot& each) { each.slam().finish(); }); })
      .def("trajectory",
           [](SharedRobot& self) {
             return arrays_of(self.with([](Robot& each) { return each.slam().trajectory(); }));
           })
      .def("live_map",
           [](SharedRobot& self) {
             return Map(self.with([](Robot& each) { return each.slam().live_map(); }));
           })
      .def("global_map", [](SharedRobot& self) {
        return Map(self.with([](Robot& each) { return each.slam().global_map(); }));
      });
}

struct Simulation {
  explicit Simulation(Settings settings)
      : world(world_of(settings)),
        simulator(*world, simulator_config_of(settings), start_pose(*world, settings)) {}

  std::unique_ptr<World> world;
  Simulator simulator;
};

void bind_simulator(py::module_& module) {
  using Self = Shared<Simulation>;
  const auto make = [](const py::object& world, const py::object& robot, const py::object& sensor,
                       const py::object& start, const py::object& seed,
                       const std::optional<py::dict>& settings) {
    const Named named{{"explore.world", world},
                      {"explore.robot", robot},
                      {"explore.sensor", sensor},
                      {"explore.start", start},
                      {"seed", seed}};
    const Settings chosen = simulation_settings_from(request_of(named, settings));
    const py::gil_scoped_release released;
    return Self(Simulation(chosen));
  };
  const auto sense = [](Self& self) {
    const Frame frame = self.with([](const Simulation& each) { return each.simulator.sense(); });
    return py::make_tuple(frame.time, array_of(frame.scan.hits),
                          array_of(frame.odometry_from_body.value()));
  };
  const auto step = [](Self& self, const Array& velocity, double yaw_rate) {
    const VelocityCommand command{vector_from(velocity, "velocity"), yaw_rate};
    if (!std::isfinite(yaw_rate)) throw py::value_error("yaw_rate must be finite");
    self.with([&](Simulation& each) { each.simulator.step(command); });
  };
  py::class_<Self>(module, "Simulator")
      .def(py::init(make), "world"_a = py::none(), py::kw_only(), "robot"_a = py::none(),
           "sensor"_a = py::none(), "start"_a = py::none(), "seed"_a = py::none(),
           "settings"_a = py::none())
      .def("sense", sense)
      .def("frame",
           [](Self& self) {
             return self.with([](const Simulation& each) { return each.simulator.sense(); });
           })
      .def("step", step, "velocity"_a, "yaw_rate"_a = 0.0)
      .def_property_readonly(
          "period",
          [](Self& self) {
            return self.with([](const Simulation& each) { return each.simulator.period(); });
          })
      .def_property_readonly("true_pose",
                             [](Self& self) {
                               return array_of(self.with([](const Simulation& each) {
                                 return each.simulator.truth().back().pose;
                               }));
                             })
      .def_property_readonly("collisions", [](Self& self) {
        return self.with([](const Simulation& each) { return each.simulator.collisions(); });
      });
}

}  // namespace

void bind_robots(py::module_& module) {
  bind_slam(module);
  bind_explorer(module);
  bind_frame(module);
  bind_robot(module);
  bind_simulator(module);
}

}  // namespace cenote::python
