#include "cenote/tests/support/scratch.hpp"

#include <sstream>

#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tools/cli/command_line.hpp"

namespace cenote {

Scratch::Scratch() {
  std::string name = std::filesystem::temp_directory_path() / "cenote-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  folder_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
  create_directories((folder_ / name).parent_path());
  write_file(path(name), bytes);
  return path(name);
}

std::string Scratch::write_obj(const std::string& name, const Mesh& mesh) const {
  std::ostringstream text;
  for (const Point& v : mesh.vertices)
    text << "v " << v.x() << ' ' << v.y() << ' ' << v.z() << '\n';
  for (const auto& [a, b, c] : mesh.triangles)
    text << "f " << a + 1 << ' ' << b + 1 << ' ' << c + 1 << '\n';
  return write(name, text.str());
}

std::string Scratch::write_log(const Drive& drive) const {
  create_directories(folder_ / "scans");
  Trajectory odometry;
  for (const Frame& frame : drive.frames) {
    std::vector<Vector3> points;
    for (const Point& hit : frame.scan.hits) points.emplace_back(hit.cast<double>());
    write_points(path("scans/" + std::to_string(odometry.size()) + ".ply"), points);
    odometry.push_back({frame.time, frame.odometry_from_body.value()});
  }
  write_tum(path("odometry.tum"), odometry);
  write_tum(path("truth.tum"), drive.truth);
  return path("scans");
}

double CommandResult::number(const std::string& key) const {
  const std::string label = '"' + key + "\":";
  const size_t found = out.find(label);
  if (found == std::string::npos) throw std::runtime_error("no " + key + " in " + out + errors);
  return std::stod(out.substr(found + label.size()));
}

CommandResult cenote_command(const std::vector<std::string>& arguments) {
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const int status = run_command_line(arguments);
  return {status, testing::internal::GetCapturedStdout(), testing::internal::GetCapturedStderr()};
}

std::string refusal_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace cenote
