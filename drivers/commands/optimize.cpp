#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/files/g2o_file.hpp"
#include "cenote/graph/internal/robust.hpp"

namespace cenote {

Facts optimize_graph(const Request& request) {
  const Stopwatch watch;
  const FilePath out = std::filesystem::absolute(request.out);
  if (is_directory(out)) throw InputError(request.out, "is a folder, but --out names a file");
  if (!is_directory(out.parent_path())) throw InputError(request.out, "its folder does not exist");
  const std::vector<FilePath> inputs(request.inputs.begin(), request.inputs.end());
  G2oGraph file = read_g2o(inputs);
  for (const FilePath& input : inputs) {
    if (request.force || !exists(out) || !equivalent(input, out)) continue;
    throw InputError(request.out, "is also an input; pass --force to replace it");
  }

  PoseGraph& graph = file.graph;
  const double initial_chi2 = chi2_of(graph);
  request.keep_all ? optimize_fully(graph) : optimize_rejecting_outliers(graph);
  write_g2o(out, file);
  return {{"initial_chi2", initial_chi2},
          {"final_chi2", chi2_of(graph)},
          {"poses", file.ids.size()},
          {"constraints", graph.constraints.size()},
          {"rejected",
           std::ranges::count(graph.constraints, Constraint::Trust::rejected, &Constraint::trust)},
          {"wall_s", watch.seconds()}};
}

}  // namespace cenote
