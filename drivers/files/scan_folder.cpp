#include "cenote/drivers/files/scan_folder.hpp"

#include <algorithm>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/cloud_file.hpp"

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

std::vector<FilePath> clouds_in(const FilePath& folder) {
  std::error_code error;
  std::vector<std::pair<std::string, FilePath>> found;
  for (const FilePath& path : std::filesystem::directory_iterator(folder, error)) {
    const bool is_hidden = path.filename().string().starts_with('.');
    if (is_cloud_file(path) && !is_hidden) found.emplace_back(natural_key(path.stem()), path);
  }
  if (error) throw InputError(folder, error.message());
  std::ranges::sort(found);
  std::vector<FilePath> paths;
  for (const auto& [key, path] : found) {
    if (extension_of(path) != extension_of(found.front().second)) {
      throw InputError(folder, "mixes formats (" + found.front().second.filename().string() + ", " +
                                   path.filename().string() + "); keep only the scans in it");
    }
    paths.push_back(path);
  }
  return paths;
}

class ScanFolder : public Log {
 public:
  explicit ScanFolder(std::vector<FilePath> files) : files_(std::move(files)) {}

  std::string format() const override { return extension_of(files_.front()).substr(1) + " folder"; }
  size_t size() const override { return files_.size(); }
  Frame frame(size_t index) const override {
    const Cloud cloud = read_cloud(files_[index]);
    return {static_cast<double>(index), std::nullopt, cloud.cloud_from_sensor, cloud.scan()};
  }

 private:
  std::vector<FilePath> files_;
};

}  // namespace

std::unique_ptr<Log> open_scan_folder(const FilePath& folder) {
  auto files = clouds_in(is_directory(folder / "scans") ? folder / "scans" : folder);
  if (files.empty()) throw InputError(folder, "holds no .pcd, .ply or .xyz scans");
  return std::make_unique<ScanFolder>(std::move(files));
}

}  // namespace cenote
