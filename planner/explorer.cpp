#include "cenote/planner/explorer.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/planner/internal/explorer_archive.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"
#include "cenote/planner/internal/mission/mission.hpp"

namespace cenote {

class Explorer::State {
 public:
  explicit State(const ExplorerConfig& given) : config(given) {}

  ExplorerConfig config;
  OperatorCommands commands;
  std::optional<Teammates> teammates;
  std::optional<Sensing> sensing;
  std::unique_ptr<Mission> mission;
};

Explorer::Explorer(const ExplorerConfig& config)
    : state_(std::make_unique<State>(validated(config))) {}
Explorer::Explorer(Explorer&& other) noexcept = default;
Explorer& Explorer::operator=(Explorer&& other) noexcept = default;
Explorer::~Explorer() = default;

Plan Explorer::plan(Slam& slam, double period) {
  if (slam.config().segmentation == Segmentation::predictive) {
    throw InputError("slam.segmentation",
                     "predictive segmentation runs behind, so a robot cannot steer by it");
  }
  auto& [config, commands, teammates, measured, mission] = *state_;
  Sensing sensing = measured.value_or(Sensing::stated_by(config));
  if (!measured) sensing.elapsed = period;
  if (!mission) mission = std::make_unique<Mission>(config, slam, sensing);
  return mission->plan(slam, period, sensing, commands, teammates);
}

void Sensing::give(Explorer& explorer, const Sensing& sensing) {
  explorer.state_->sensing = sensing;
}

void Explorer::set_paused(bool is_paused) { state_->commands.is_paused = is_paused; }
void Explorer::note_stop() {
  if (state_->mission) state_->mission->note_stop();
}

PlannerDiagnostics PlannerDiagnostics::of(const Explorer& explorer) {
  return explorer.state_->mission ? explorer.state_->mission->diagnostics() : PlannerDiagnostics();
}

void Teammates::give(Explorer& explorer, Teammates teammates) {
  explorer.state_->teammates = std::move(teammates);
}

std::optional<Vector3> Teammates::claim_of(const Explorer& explorer) {
  return explorer.state_->mission ? explorer.state_->mission->claim() : std::nullopt;
}

void Explorer::go_home() { state_->commands = {.is_paused = false, .is_recalled = true}; }

void ExplorerArchive::archive(Archive& archive, Explorer& explorer, Slam& slam) {
  auto& [config, commands, teammates, sensing, mission] = *explorer.state_;
  bool has_begun = mission != nullptr;
  archive(commands.is_paused, commands.is_recalled, has_begun);
  if (!has_begun) return;
  // The navigator was made for the robot as it was first measured.
  Sensing first = archive.is_loading() ? Sensing::stated_by(config) : mission->first_sensing();
  if (archive.version() >= 4) archive(first);
  if (archive.is_loading()) mission = std::make_unique<Mission>(config, slam, first);
  mission->archive(archive, slam);
}

std::vector<Frontier> Explorer::frontiers_left() const {
  return state_->mission ? state_->mission->frontiers_left() : std::vector<Frontier>();
}

}  // namespace cenote
