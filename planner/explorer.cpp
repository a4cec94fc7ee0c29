#include "cenote/planner/explorer.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/planner/internal/explorer_access.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"
#include "cenote/planner/internal/mission/mission.hpp"

namespace cenote {

class Explorer::State {
 public:
  explicit State(const ExplorerConfig& given) : config(given), orders(given) {}

  void begin(Slam& slam, const Sensing& sensing) {
    if (config.vehicle.is_wheeled()) Belief(slam).keep_surfaces();
    mission.emplace(config, orders, Snapshot(slam), sensing, slam.config().seed);
  }

  ExplorerConfig config;
  Orders orders;
  std::optional<Mission> mission;  ///< from the first plan on
};

Explorer::Explorer(const ExplorerConfig& config)
    : state_(std::make_unique<State>(validated(config))) {}
Explorer::Explorer(Explorer&& other) noexcept = default;
Explorer& Explorer::operator=(Explorer&& other) noexcept = default;
Explorer::~Explorer() = default;

Plan Explorer::plan(Slam& slam, double period) {
  Sensing sensing = Sensing::stated_by(state_->config);
  sensing.elapsed = period;
  return ExplorerAccess::plan(*this, slam, period, sensing, std::nullopt);
}

Plan ExplorerAccess::plan(Explorer& explorer, Slam& slam, double period, const Sensing& sensing,
                          std::optional<Teammates> teammates) {
  if (slam.config().segmentation == Segmentation::predictive)
    throw InputError("slam.segmentation",
                     "predictive segmentation runs behind, so a robot cannot steer by it");
  Explorer::State& state = *explorer.state_;
  if (!state.mission) state.begin(slam, sensing);
  return state.mission->plan(Snapshot(slam), {period, sensing, std::move(teammates)});
}

void Explorer::set_paused(bool is_paused) {
  state_->orders.obey({is_paused ? Command::Verb::pause : Command::Verb::resume});
}

void Explorer::go_home() { state_->orders.obey({Command::Verb::go_home}); }
void Explorer::explore() { state_->orders.obey({Command::Verb::explore}); }

void Explorer::go_to(const std::vector<Vector3>& goals) {
  state_->orders.obey({goals.empty() ? Command::Verb::cancel : Command::Verb::goal, goals});
}

void Explorer::keep_out_of(const std::vector<Box>& areas) {
  Orders orders = state_->orders;
  orders.obey({Command::Verb::allow_all});
  for (const Box& area : areas) {
    if (area.isEmpty()) throw InputError("an area to keep out of is empty");
    orders.obey({Command::Verb::keep_out, {area.min(), area.max()}});
  }
  state_->orders = std::move(orders);
}

std::vector<GoalReport> Explorer::goals() const { return state_->orders.reports(); }

Orders& ExplorerAccess::orders(Explorer& explorer) { return explorer.state_->orders; }

void Explorer::note_stop() {
  if (state_->mission) state_->mission->note_stop();
}

PlannerDiagnostics ExplorerAccess::diagnostics(const Explorer& explorer) {
  return explorer.state_->mission ? explorer.state_->mission->diagnostics() : PlannerDiagnostics();
}

MissionReport ExplorerAccess::report(const Explorer& explorer) {
  return explorer.state_->mission ? explorer.state_->mission->report() : MissionReport();
}

void ExplorerAccess::archive(Archive& archive, Explorer& explorer, Slam& slam) {
  auto& [config, orders, mission] = *explorer.state_;
  bool has_begun = mission.has_value();
  archive(orders, has_begun);
  if (!has_begun) return;
  // The navigator was made for the robot as it was first measured.
  Sensing first = archive.is_loading() ? Sensing::stated_by(config) : mission->first_sensing();
  if (archive.version() >= 4) archive(first);
  if (archive.is_loading()) explorer.state_->begin(slam, first);
  archive(*mission);
  if (archive.is_loading()) mission->observe(Snapshot(slam));
}

std::vector<Frontier> Explorer::frontiers_left() const {
  return state_->mission ? state_->mission->frontiers_left() : std::vector<Frontier>();
}

}  // namespace cenote
