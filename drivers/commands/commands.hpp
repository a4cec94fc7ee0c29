#pragma once

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

// Each command of `cenote` as a function. It writes the command's files, reports progress on
// standard error and returns its summary. Bad input throws `InputError`. See docs/commands.md.

Facts explore(const Request& request);
Facts replay(const Request& request);
Facts localize(const Request& request);
Facts run_live(const Request& request);
Facts simulate(const Request& request);

Facts merge_runs(const Request& request);
Facts run_station(const Request& request);
Facts correct_team(const Request& request);
Facts send_command(const Request& request);
Facts make_key(const Request& request);

Facts describe_input(const Request& request);
Facts convert_map(const Request& request);
Facts match_inputs(const Request& request);
Facts optimize_graph(const Request& request);
Facts calibrate_laser(const Request& request);
Facts evaluate_trajectory(const Request& request);
/// One set of figures for each route and method.
std::vector<Facts> check_consistency(const Request& request);

/// A damaged scan has ended a run. Everything before it has been written.
class PartialRun : public InputError {
 public:
  PartialRun(const InputError& cause, Facts summary)
      : InputError(cause), summary_(std::move(summary)) {}
  const Facts& summary() const { return summary_; }

 private:
  Facts summary_;
};

}  // namespace cenote
