#include <fmt/core.h>

#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/run.hpp"

namespace cenote {
namespace {

// A run's map.bt keeps only free or occupied, so its entropy comes from its summary, which was
// measured on the full evidence.
Facts entropy_of_run(const FilePath& folder) {
  const FilePath path = folder / "summary.json";
  const Facts summary = read_facts(path);
  Facts facts = facts_of(MapStatistics());
  facts.emplace_back("resolution", 0.0);
  for (Fact& fact : facts) {
    const auto found = std::ranges::find(summary, fact.key, &Fact::key);
    if (found == summary.end()) throw InputError(path, "has no " + fact.key);
    fact = *found;
  }
  return facts;
}

Facts entropy_of_map(const FilePath& path) {
  require_file(path);
  if (!is_map_file(path)) throw InputError(path, "is not a .bt or .ot map, or a run's folder");
  const Octree map = read_map(path);
  Facts facts = facts_of(map.statistics());
  facts.emplace_back("resolution", map.resolution());
  return facts;
}

}  // namespace

int entropy_command(const Request& request) {
  std::vector<Facts> columns;
  for (const std::string& input : request.inputs) {
    Facts& facts = columns.emplace_back(Facts{{"input", input}});
    append(facts, is_directory(FilePath(input)) ? entropy_of_run(input) : entropy_of_map(input));
  }
  if (request.json) {
    print(columns.size() == 1 ? columns.front() : Facts{{"inputs", columns}}, true);
  } else {
    fmt::print("{}", table_of(columns));
  }
  return kExitDone;
}

}  // namespace cenote
