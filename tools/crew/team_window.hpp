#pragma once

#include "cenote/tools/crew/crew.hpp"
#include "cenote/tools/report/viewer.hpp"

namespace cenote {

/// `--view` for a team that is running: it shows the shared map, and takes corrections.
class TeamWindow {
 public:
  /// It does nothing unless the request asks for a view.
  TeamWindow(const Request& request, std::string title);

  void attend(Crew& crew);
  /// Shows the final scene, and returns its summary.
  Facts close(Scene scene);

 private:
  std::string title_;
  std::optional<Viewer> viewer_;
  std::optional<team::BorrowedMap> drawing_;
};

}  // namespace cenote
