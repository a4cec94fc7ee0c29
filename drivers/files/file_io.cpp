#include "cenote/drivers/files/file_io.hpp"

#include <iconv.h>

#include <algorithm>
#include <fstream>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

// ASCII text in UTF-16 has a zero in every other byte, which gives away files without a mark.
const char* utf16_flavour(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::string utf8_from(const char* encoding, std::string bytes, const FilePath& path) {
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread != 0) throw InputError(path, "is not text, or is UTF-16 that was cut short");
  text.resize(text.size() - room);
  return text;
}

}  // namespace

std::string extension_of(const FilePath& path) {
  std::string extension = path.extension();
  for (char& letter : extension) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return extension;
}

void require_file(const FilePath& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (status.type() == std::filesystem::file_type::not_found)
    throw InputError(path, "no such file");
  if (error) throw InputError(path, error.message());
  if (is_directory(status)) throw InputError(path, "is a folder, but a file is needed");
  if (!is_regular_file(status)) throw InputError(path, "is not a regular file");
  if (file_size(path) == 0) throw InputError(path, "the file is empty");
}

std::string read_bytes(const FilePath& path, size_t limit) {
  require_file(path);
  std::ifstream file(path, std::ios::binary);
  std::string bytes(std::min<size_t>(file_size(path), limit), '\0');
  if (!file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    throw InputError(path, "cannot be read: " + std::generic_category().message(errno));
  }
  return bytes;
}

std::string read_text(const FilePath& path) { return decoded_text(read_bytes(path), path); }

std::string decoded_text(std::string text, const FilePath& path) {
  if (const char* encoding = utf16_flavour(text)) text = utf8_from(encoding, std::move(text), path);
  const std::string_view mark = "\xef\xbb\xbf";
  size_t kept = 0;
  for (size_t i = text.starts_with(mark) ? mark.size() : 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  return text;
}

void write_file(const FilePath& path, std::string_view bytes) {
  const FilePath draft = path.string() + ".partial";
  std::ofstream file(draft, std::ios::binary);
  file.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  file.close();
  if (!file) {
    const int cause = errno;
    std::error_code ignored;
    remove(draft, ignored);
    throw std::system_error(cause, std::generic_category(), "cannot write " + path.string());
  }
  rename(draft, path);
}

}  // namespace cenote
