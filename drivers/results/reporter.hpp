#pragma once

#include <functional>
#include <memory>

#include "cenote/drivers/results/scene.hpp"

namespace cenote {

/// Shows a run in a browser while it goes on.
class Viewer {
 public:
  virtual ~Viewer() = default;

  virtual std::string url() const = 0;
  /// Whether a page has had the last scene, and is asking for another.
  virtual bool wants_scene() const = 0;
  virtual void show(Scene scene) = 0;
  /// Calls `apply` with each correction that a page has sent, and answers with what it returns or
  /// the `InputError` that it throws. Until the first call, corrections are refused.
  virtual void attend(const std::function<std::string(const std::string&)>& apply) = 0;
  /// The address of the page with the token that its controls need.
  virtual std::string control_url() const = 0;
  /// As `attend`, for the commands of a page that has the token. Each comes with the revision of
  /// the scene that its page was showing.
  virtual void attend_to_commands(
      const std::function<std::string(const std::string&, size_t)>& obey) = 0;
};

/// Draws a run for people. tools/report implements it; a run without one writes no pictures.
class Reporter {
 public:
  virtual ~Reporter() = default;

  /// The bytes of map.png.
  virtual std::string picture(const Octree& map, const std::vector<Track>& tracks,
                              std::span<const Landmark> landmarks, const std::string& title,
                              const std::string& caption) const = 0;
  /// The bytes of report.html.
  virtual std::string page(const Scene& scene) const = 0;
  /// Port 0 takes any free one. Throws `InputError` if the port is taken.
  virtual std::unique_ptr<Viewer> serve(int port) const = 0;
};

}  // namespace cenote
