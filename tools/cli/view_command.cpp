#include <thread>

#include "cenote/drivers/commands/map_input.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/teams/saved_team.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/printed_commands.hpp"
#include "cenote/tools/report/scene_json.hpp"
#include "cenote/tools/report/web_viewer.hpp"

namespace cenote {
namespace {

// A bare map, or a run that has no report of its own, is shown with what there is.
std::string page_for(const FilePath& path) {
  if (is_directory(path) && exists(path / "report.html")) return read_bytes(path / "report.html");
  Octree map = read_map(path);
  Scene scene{absolute(path / "").parent_path().filename(), std::move(map), {{"estimate", {}}}};
  if (is_directory(path) && exists(path / "trajectory.tum"))
    scene.tracks.back().poses = read_poses(path / "trajectory.tum").poses;
  scene.summary = facts_of(scene.map.statistics());
  scene.summary.emplace_back("resolution", scene.map.resolution());
  return report_page(scene_json(scene));
}

}  // namespace

int view_command(const Request& request) {
  const Interruption interruption;
  const FilePath run = request.inputs.front();
  WebViewer viewer(request.port, page_for(run));
  const TeamCorrector corrector = corrector_of(run, request.reporter);
  const auto correct = [&](const std::string& text) {
    Scene scene = corrector(text);
    viewer.replace_page(page_for(run));
    viewer.show(std::move(scene));
    return std::string("done");
  };
  viewer.attend(correct);
  print({{"url", viewer.url()}}, request.json);
  std::fflush(stdout);
  std::fputs("Open that in a browser. Ctrl-C ends this.\n", stderr);
  for (; !Interruption::is_requested(); viewer.attend(correct))
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  return kExitDone;
}

}  // namespace cenote
