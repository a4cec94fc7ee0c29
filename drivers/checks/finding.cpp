#include "cenote/drivers/checks/finding.hpp"

#include "cenote/drivers/files/diagnostics.hpp"

namespace cenote {

void announce(const Finding& finding) {
  const auto& [kind, cause, setting] = finding;
  if (kind == Finding::Kind::convention) return note(cause + " (" + setting + ")");
  if (kind == Finding::Kind::unsettled) return warn_once(cause + ". " + setting);
  warn_once(cause + ". Going on with " + setting + "; set that yourself to overrule it");
}

}  // namespace cenote
