#pragma once

#include "cenote/tools/report/scene.hpp"

namespace cenote {

/// Serves a report on 127.0.0.1, from threads of its own.
class Viewer {
 public:
  /// With no `page`, it serves one that follows the scenes it is shown. Port 0 takes any free one.
  /// Throws `InputError` if the port is taken.
  explicit Viewer(int port, std::optional<std::string> page = std::nullopt);
  /// Waits a moment for a page that is following to fetch the last scene.
  ~Viewer();

  std::string url() const;
  /// Whether a page has had the last scene, and is asking for another.
  bool wants_scene() const;
  /// It is encoded only when it is asked for.
  void show(Scene scene);
  void replace_page(std::string page);

  /// Calls `apply` with each correction that a page has sent, and answers with what it returns or
  /// the `InputError` that it throws. Until the first call, corrections are refused.
  void attend(const std::function<std::string(const std::string&)>& apply);

 private:
  class Server;
  std::unique_ptr<Server> server_;
};

}  // namespace cenote
