#pragma once

#include <string_view>

namespace cenote {

// The files of web/, which the build embeds.
std::string_view asset_page();
std::string_view asset_style();
/// three.js, its orbit controls, and then our own.
std::string_view asset_script();

/// tools/trials, as a zip archive.
std::string_view asset_trials();

}  // namespace cenote
