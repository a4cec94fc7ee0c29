#pragma once

#include <filesystem>
#include <limits>
#include <string>
#include <string_view>

namespace cenote {

using FilePath = std::filesystem::path;

/// In lower case, with its dot.
std::string extension_of(const FilePath& path);

/// Throws `InputError` unless `path` is a file with something in it.
void require_file(const FilePath& path);

/// The first `limit` bytes of a file that is not empty.
std::string read_bytes(const FilePath& path, size_t limit = std::numeric_limits<size_t>::max());

/// A text file as UTF-8 with "\n" line ends, whether it was saved as UTF-8 or UTF-16, with or
/// without a byte-order mark.
std::string read_text(const FilePath& path);

/// The same for bytes that are already in memory.
std::string decoded_text(std::string text, const FilePath& path);

/// Writes beside `path` and then renames, so that a failure leaves any earlier file whole.
void write_file(const FilePath& path, std::string_view bytes);

}  // namespace cenote
