#pragma once

#include "cenote/core/internal/archive.hpp"
#include "cenote/drivers/files/unpacker.hpp"

namespace cenote {

/// Stores whatever `contents` archives. If that fails, an earlier file stays whole.
void write_state(const FilePath& path, const std::function<void(Archive&)>& contents);

class StateFile {
 public:
  /// Throws `InputError` for a file that is corrupt or from a later version.
  explicit StateFile(const FilePath& path);

  Archive& archive() { return archive_; }

 private:
  InputFile file_;
  Unpacker unpacker_;
  Archive archive_;
};

}  // namespace cenote
