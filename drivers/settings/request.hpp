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

class Reporter;

/// The arguments of one command, as the command line or a program gives them.
struct Request {
  std::vector<std::string> inputs;
  std::string truth;
  std::string relations;
  std::string out;
  std::string config_file;
  std::string resume;
  std::string record;
  std::vector<Assignment> assignments;
  const Reporter* reporter = nullptr;  ///< null for no pictures and no viewer
  int port = 0;
  bool view = false;
  bool force = false;
  bool keep_all = false;
  bool json = false;
};

}  // namespace cenote
