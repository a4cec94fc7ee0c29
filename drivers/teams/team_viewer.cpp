#include "cenote/drivers/teams/team_viewer.hpp"

#include <fmt/core.h>

#include "cenote/drivers/teams/team_folder.hpp"
#include "cenote/drivers/teams/team_scene.hpp"

namespace cenote {

TeamViewer::TeamViewer(const Request& request, std::string title, bool accepts_commands)
    : title_(std::move(title)) {
  if (request.view && request.reporter != nullptr) viewer_ = request.reporter->serve(request.port);
  if (viewer_) fmt::print(stderr, "follow the team at {}\n", viewer_->url());
  controls_.emplace(viewer_.get(), accepts_commands);
}

void TeamViewer::attend(LocalTeam& local_team) {
  Robot* first = local_team.participants.empty() ? nullptr : &local_team.participants[0].robot;
  if (first != nullptr) {
    controls_->attend(*first);
    controls_->report_outcomes(*first);
  }
  if (!viewer_) return;
  team::Member& member = local_team.reference_member();
  viewer_->attend([&](const std::string& text) { return reply_to(text, member); });
  if (!viewer_->wants_scene()) return;
  const team::SubmapId island = main_island(member.database(), member.layout());
  if (!traced_) traced_.emplace(local_team.basis().resolution);
  if (traced_->update(member, island, true)) return;
  Scene scene = team_scene(local_team, title_, traced_->map());
  scene.is_running = true;
  if (first != nullptr) controls_->complete(scene, *first);
  viewer_->show(std::move(scene));
}

Facts TeamViewer::close(Scene scene) {
  Facts summary = scene.summary;
  if (viewer_) viewer_->show(std::move(scene));
  return summary;
}

}  // namespace cenote
