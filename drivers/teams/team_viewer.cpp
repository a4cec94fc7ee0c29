#include "cenote/drivers/teams/team_viewer.hpp"

#include <fmt/core.h>

#include "cenote/drivers/teams/team_folder.hpp"
#include "cenote/drivers/teams/team_scene.hpp"

namespace cenote {

TeamViewer::TeamViewer(const Request& request, std::string title) : title_(std::move(title)) {
  if (request.view && request.reporter != nullptr) viewer_ = request.reporter->serve(request.port);
  if (viewer_) fmt::print(stderr, "follow the team at {}\n", viewer_->url());
}

void TeamViewer::attend(LocalTeam& local_team) {
  if (!viewer_) return;
  team::Member& member = local_team.reference_member();
  viewer_->attend([&](const std::string& text) { return reply_to(text, member); });
  if (!viewer_->wants_scene()) return;
  const team::SubmapId island = main_island(member.database(), member.layout());
  team::TeammatesMap::Poses poses;
  for (const auto& [id, placed] : member.layout()) {
    if (placed.island == island && member.database().has_map(id))
      poses[id] = placed.island_from_submap;
  }
  if (!traced_) traced_.emplace(local_team.basis().resolution);
  if (traced_->update(poses, member.database(), std::nullopt, true)) return;
  Scene scene = team_scene(local_team, title_, traced_->map());
  scene.is_running = true;
  viewer_->show(std::move(scene));
}

Facts TeamViewer::close(Scene scene) {
  Facts summary = scene.summary;
  if (viewer_) viewer_->show(std::move(scene));
  return summary;
}

}  // namespace cenote
