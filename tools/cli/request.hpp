#pragma once

#include <string>
#include <vector>

namespace cenote {

/// One setting as the user gave it.
struct Assignment {
  std::string key;
  std::string value;
  std::string place;  ///< the flag, or the file and line, for messages
};

/// Splits the argument of `--set`.
Assignment assignment_of(const std::string& key_and_value);

/// The command line, parsed but not yet interpreted.
struct Request {
  std::vector<std::string> inputs;
  std::string truth;
  std::string relations;
  std::string out;
  std::string config_file;
  std::string resume;
  std::string record;
  std::vector<Assignment> assignments;
  int port = 0;
  bool view = false;
  bool force = false;
  bool keep_all = false;
  bool json = false;
};

// Each returns the exit status.
int explore_command(const Request& request);
int replay_command(const Request& request);
int localize_command(const Request& request);
int consistency_command(const Request& request);
int calibrate_command(const Request& request);
int live_command(const Request& request);
int simulate_command(const Request& request);
int merge_command(const Request& request);
int station_command(const Request& request);
int correct_command(const Request& request);
int view_command(const Request& request);
int plan_command(const Request& request);
int match_command(const Request& request);
int optimize_command(const Request& request);
int entropy_command(const Request& request);
int eval_command(const Request& request);
int convert_command(const Request& request);
int info_command(const Request& request);
int config_command(const Request& request);

}  // namespace cenote
