#pragma once

#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

namespace cenote {

using FilePath = std::filesystem::path;

std::string lower_case(std::string_view text);
/// The text quoted as a string in TOML, YAML or JSON.
std::string in_quotes(std::string_view text);

/// The extension in lower case, with its dot.
std::string extension_of(const FilePath& path);

/// Throws `InputError` unless `path` is a file with something in it.
void require_file(const FilePath& path);

/// The first `limit` bytes of a file that is not empty.
std::string read_bytes(const FilePath& path, size_t limit = std::numeric_limits<size_t>::max());

/// A text file as UTF-8 with "\n" line ends, whether it was saved as UTF-8 or UTF-16, with or
/// without a byte-order mark.
std::string read_text(const FilePath& path);

enum class TextEncoding { utf8, utf16_little, utf16_big };
TextEncoding encoding_of(std::string_view bytes);
/// As `read_text`, for bytes that are already in memory.
std::string decoded_text(std::string text, TextEncoding encoding, const FilePath& path);

/// Writes beside `path` and then renames, so that a failure leaves any earlier file whole.
void write_file(const FilePath& path, std::string_view bytes);

}  // namespace cenote
