#include "cenote/drivers/files/folder_listing.hpp"

#include <algorithm>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

// Pads each run of digits so that text order is number order: on the left for a whole number, and
// not at all for the fraction of a time such as 12.5.
std::string natural_key(const std::string& name) {
  constexpr size_t kWidth = 32;
  const auto is_digit = [&](size_t i) {
    return i < name.size() && name[i] >= '0' && name[i] <= '9';
  };
  std::string key;
  for (size_t i = 0; i < name.size(); ++i) {
    const bool starts_number = is_digit(i) && !is_digit(i - 1);
    if (starts_number && !(is_digit(i - 2) && name[i - 1] == '.')) {
      size_t digits = 0;
      while (is_digit(i + digits)) ++digits;
      key.append(kWidth - std::min(digits, kWidth), '0');
    }
    key += name[i];
  }
  return key;
}

}  // namespace

std::vector<FilePath> files_in(const FilePath& folder) {
  std::error_code error;
  std::vector<std::pair<std::string, std::string>> keys_and_names;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename();
    std::error_code ignored;
    if (!name.starts_with('.') && !entry.is_directory(ignored))
      keys_and_names.emplace_back(natural_key(entry.path().stem()), name);
  }
  if (error) throw InputError(folder, error.message());
  std::ranges::sort(keys_and_names);
  std::vector<FilePath> paths;
  for (const auto& [key, name] : keys_and_names) paths.push_back(folder / name);
  return paths;
}

}  // namespace cenote
