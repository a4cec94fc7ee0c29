#pragma once

#include "cenote/drivers/files/state_file.hpp"
#include "cenote/drivers/results/history.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// The first part of state.cenote. SLAM follows it, and then whatever is the command's own.
struct RunRecord {
  std::string command;
  std::string settings = {};  ///< as config.toml
  size_t first_scan = 0;  ///< added to a scan's number in messages, to give its place in the log
  uint32_t log_fingerprint = 0;
  size_t next_scan = 0;    ///< in that log
  double last_time = 0;    ///< s, of the scan before
  bool has_ended = false;  ///< rather than been interrupted
  double wall_seconds = 0;
  std::vector<double> update_ms = {};  ///< for each scan
  size_t particles_summed = 0;         ///< over the scans
  History history = {};

  /// Then a `LocalTeam` follows it, in place of SLAM.
  bool is_of_team() const {
    return command == "team" || command == "merge" || command == "station";
  }
  void archive(Archive& archive);
};

/// A state file, read as far as its record.
class SavedRun {
 public:
  /// Takes a run's folder or its state file.
  explicit SavedRun(const FilePath& run);

  const FilePath& path() const { return path_; }
  const RunRecord& record() const { return record_; }
  const std::vector<Assignment>& assignments() const { return assignments_; }
  Settings settings() const;

  /// Each continues where the last left off, so call them once and in this order.
  Slam load_slam(const SlamConfig& config);
  Archive& rest() { return file_.archive(); }

  /// Takes over whatever `settings` leaves to be chosen. Throws `InputError` if they differ from
  /// the saved ones in a key that starts with one of `fixed`, or in one that the map depends on.
  void reconcile(Settings& settings, std::vector<std::string> fixed = {}) const;

 private:
  FilePath path_;
  StateFile file_;
  RunRecord record_;
  std::vector<Assignment> assignments_;
};

/// Each gives an empty result for a null run.
FilePath folder_of(const SavedRun* saved);
std::vector<Assignment> assignments_of(const SavedRun* saved);

/// Null unless the request resumes a run. With `--out` the same, that may be one yet to begin.
std::unique_ptr<SavedRun> run_to_resume(const Request& request);

}  // namespace cenote
