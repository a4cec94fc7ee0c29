#pragma once

#include "cenote/drivers/results/reporter.hpp"
#include "cenote/tools/report/scene_json.hpp"

namespace cenote {

/// Serves a report on 127.0.0.1, from threads of its own.
class WebViewer : public Viewer {
 public:
  /// With no `page`, it serves one that follows the scenes it is shown. Port 0 takes any free one.
  /// Throws `InputError` if the port is taken.
  explicit WebViewer(int port, std::optional<std::string> page = std::nullopt);
  /// Waits a moment for a page that is following to fetch the last scene.
  ~WebViewer() override;

  std::string url() const override;
  bool wants_scene() const override;
  /// The scene is encoded only when a page asks for it.
  void show(Scene scene) override;
  void attend(const std::function<std::string(const std::string&)>& apply) override;
  std::string control_url() const override;
  void attend_to_commands(
      const std::function<std::string(const std::string&, size_t)>& obey) override;
  void replace_page(std::string page);

 private:
  class Server;
  std::unique_ptr<Server> server_;
};

}  // namespace cenote
