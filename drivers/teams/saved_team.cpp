#include "cenote/drivers/teams/saved_team.hpp"

#include <utility>

#include "cenote/drivers/teams/team_folder.hpp"
#include "cenote/team/internal/coordination/corrections.hpp"

namespace cenote {
namespace {

class SavedTeam {
 public:
  explicit SavedTeam(const FilePath& run) : saved_(run), local_team_(saved_) {}

  Scene correct(const std::string& text, const Reporter* reporter) {
    constexpr double kLongerThanAnySettling = 1e6;  // s on the members' clocks
    const FilePath folder = absolute(saved_.path()).parent_path();
    // The results are written afresh, and this one cannot be.
    const std::string goals = exists(folder / "goals.csv") ? read_bytes(folder / "goals.csv") : "";
    team::correct(local_team_.reference_member(), text);
    local_team_.settle(std::exchange(clock_, clock_ + kLongerThanAnySettling));
    Facts before = exists(folder / "summary.json") ? read_facts(folder / "summary.json") : Facts();
    add_missing(before, {{"title", folder.filename().string()}});
    std::erase_if(before, [](const Fact& fact) { return fact.key == "map_bt_origin"; });
    Scene scene =
        write_team_folder(folder, local_team_, saved_.record(),
                          std::get<std::string>(value_of(before, "title")), before, reporter);
    if (!goals.empty()) write_file(folder / "goals.csv", goals);
    return scene;
  }

 private:
  SavedRun saved_;
  LocalTeam local_team_;
  double clock_ = 0;
};

}  // namespace

TeamCorrector corrector_of(const FilePath& run, const Reporter* reporter) {
  return [=, saved = std::shared_ptr<SavedTeam>()](const std::string& text) mutable {
    if (!saved) saved = std::make_shared<SavedTeam>(run);
    return saved->correct(text, reporter);
  };
}

Octree joint_map_of(SavedRun& team) { return LocalTeam(team).joint_map(); }

}  // namespace cenote
