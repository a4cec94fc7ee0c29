#include "cenote/tools/crew/team_window.hpp"

#include <fmt/core.h>

#include "cenote/tools/crew/team_folder.hpp"
#include "cenote/tools/crew/team_scene.hpp"

namespace cenote {

TeamWindow::TeamWindow(const Request& request, std::string title) : title_(std::move(title)) {
  if (request.view)
    fmt::print(stderr, "follow the team at {}\n", viewer_.emplace(request.port).url());
}

void TeamWindow::attend(Crew& crew) {
  if (!viewer_) return;
  team::Member& member = crew.spokesman();
  viewer_->attend([&](const std::string& text) { return reply_to(text, member); });
  if (!viewer_->wants_scene()) return;
  const team::SubmapId island = main_island(member.atlas(), member.layout());
  team::BorrowedMap::Poses poses;
  for (const auto& [id, placed] : member.layout()) {
    if (placed.island == island && member.atlas().has_map(id))
      poses[id] = placed.island_from_submap;
  }
  if (!drawing_) drawing_.emplace(crew.basis().resolution);
  if (drawing_->update(poses, member.atlas(), std::nullopt, true)) return;
  Scene scene = team_scene(crew, title_, drawing_->map());
  scene.is_running = true;
  viewer_->show(std::move(scene));
}

Facts TeamWindow::close(Scene scene) {
  Facts summary = scene.summary;
  if (viewer_) viewer_->show(std::move(scene));
  return summary;
}

}  // namespace cenote
