#pragma once

#include "cenote/drivers/results/scene.hpp"

namespace cenote {

/// The scene as the JSON that the page reads. It has no `<`, so it can stand inside a script
/// element.
std::string scene_json(const Scene& scene);

/// A page that needs nothing else. Without a scene, it keeps asking its server for scene.json.
std::string report_page(const std::optional<std::string>& scene_json);

}  // namespace cenote
