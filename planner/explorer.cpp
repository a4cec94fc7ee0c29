#include "cenote/planner/explorer.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/planner/internal/expedition.hpp"
#include "cenote/planner/internal/explorer_fields.hpp"
#include "cenote/planner/internal/resumption.hpp"

namespace cenote {

class Explorer::Mission {
 public:
  explicit Mission(const ExplorerConfig& given) : config(given) {}

  ExplorerConfig config;
  Orders orders;
  std::optional<Company> company;
  std::optional<Sensing> sensing;
  std::unique_ptr<Expedition> expedition;
};

Explorer::Explorer(const ExplorerConfig& config)
    : mission_(std::make_unique<Mission>(validated(config))) {}
Explorer::Explorer(Explorer&& other) noexcept = default;
Explorer& Explorer::operator=(Explorer&& other) noexcept = default;
Explorer::~Explorer() = default;

Plan Explorer::plan(Slam& slam, double period) {
  if (slam.config().segmentation == Segmentation::predictive) {
    throw InputError("slam.segmentation",
                     "predictive segmentation runs behind, so a robot cannot steer by it");
  }
  auto& [config, orders, company, measured, expedition] = *mission_;
  Sensing sensing = measured.value_or(Sensing::stated_by(config));
  if (!measured) sensing.elapsed = period;
  if (!expedition) expedition = std::make_unique<Expedition>(config, slam, sensing);
  return expedition->plan(slam, period, sensing, orders, company);
}

void Sensing::give(Explorer& explorer, const Sensing& sensing) {
  explorer.mission_->sensing = sensing;
}

void Explorer::set_paused(bool is_paused) { mission_->orders.is_paused = is_paused; }
void Explorer::note_stop() {
  if (mission_->expedition) mission_->expedition->note_stop();
}

Thoughts Thoughts::of(const Explorer& explorer) {
  return explorer.mission_->expedition ? explorer.mission_->expedition->thoughts() : Thoughts();
}

void Company::give(Explorer& explorer, Company company) {
  explorer.mission_->company = std::move(company);
}

std::optional<Vector3> Company::claim_of(const Explorer& explorer) {
  return explorer.mission_->expedition ? explorer.mission_->expedition->claim() : std::nullopt;
}

void Explorer::go_home() { mission_->orders = {.is_paused = false, .is_recalled = true}; }

void ExplorerResumption::archive(Archive& archive, Explorer& explorer, Slam& slam) {
  auto& [config, orders, company, sensing, expedition] = *explorer.mission_;
  bool has_begun = expedition != nullptr;
  archive(orders.is_paused, orders.is_recalled, has_begun);
  if (!has_begun) return;
  // The navigator was made for the robot as it was first measured.
  Sensing first = archive.is_loading() ? Sensing::stated_by(config) : expedition->first_sensing();
  if (archive.version() >= 4) archive(first);
  if (archive.is_loading()) expedition = std::make_unique<Expedition>(config, slam, first);
  expedition->archive(archive, slam);
}

std::vector<Frontier> Explorer::frontiers_left() const {
  return mission_->expedition ? mission_->expedition->frontiers_left() : std::vector<Frontier>();
}

}  // namespace cenote
