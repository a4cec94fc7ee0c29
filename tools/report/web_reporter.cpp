#include "cenote/tools/report/web_reporter.hpp"

#include "cenote/tools/report/map_picture.hpp"
#include "cenote/tools/report/web_viewer.hpp"

namespace cenote {

const Reporter& web_reporter() {
  class WebReporter : public Reporter {
    std::string picture(const Octree& map, const std::vector<Track>& tracks,
                        std::span<const Landmark> landmarks, const std::string& title,
                        const std::string& caption) const override {
      return map_picture(map, tracks, landmarks, title, caption);
    }
    std::string page(const Scene& scene) const override { return report_page(scene_json(scene)); }
    std::unique_ptr<Viewer> serve(int port) const override {
      return std::make_unique<WebViewer>(port);
    }
  };
  static const WebReporter reporter;
  return reporter;
}

}  // namespace cenote
