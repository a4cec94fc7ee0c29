#include "cenote/drivers/files/binary_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "cenote/core/error.hpp"

namespace cenote {

InputFile::InputFile(FilePath path) : path_(std::move(path)) {
  require_file(path_);
  size_ = file_size(path_);
  descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0)
    throw InputError(path_, "cannot be read: " + std::generic_category().message(errno));
}

InputFile::~InputFile() { ::close(descriptor_); }

std::string InputFile::read(uint64_t offset, uint64_t count) const {
  std::string bytes(offset < size_ ? std::min(count, size_ - offset) : 0, '\0');
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t got =
        pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0)
      throw InputError(path_,
                       "cannot be read: " +
                           (got == 0 ? "it has shrunk" : std::generic_category().message(errno)));
    done += got;
  }
  return bytes;
}

OutputFile::OutputFile(FilePath path, Mode mode)
    : path_(std::move(path)),
      written_(mode == Mode::atomic ? FilePath(path_.string() + ".partial") : path_),
      descriptor_(open(written_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (written_ != path_) unlink(written_.c_str());
}

void OutputFile::fail() const {
  throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t done = ::write(descriptor_, bytes.data(), bytes.size());
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) fail();
    bytes.remove_prefix(done);
    size_ += done;
  }
}

void OutputFile::sync() {
  if (fdatasync(descriptor_) != 0 && errno != EINVAL) fail();
}

void OutputFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
  if (written_ != path_ && ::rename(written_.c_str(), path_.c_str()) != 0) fail();
  written_ = path_;
}

}  // namespace cenote
