#include "cenote/core/internal/archive.hpp"

#include <bit>
#include <cstring>
#include <utility>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

static_assert(std::endian::native == std::endian::little && sizeof(size_t) == 8);

constexpr size_t kArchiveBuffer = 1 << 16;

// Batches of points are stored as twelve planes, one for each of a point's bytes, since signs and
// exponents compress only when they stand together.
void transfer_points(Archive& archive, Points& points) {
  constexpr size_t kBatch = 1 << 14;
  uint64_t count = points.size();
  archive(count);
  if (archive.is_loading()) points.clear();
  std::vector<char> planes;
  for (size_t first = 0; first < count; first += kBatch) {
    const size_t batch = std::min(kBatch, count - first);
    planes.resize(batch * sizeof(Point));
    if (archive.is_loading()) {
      archive.bytes(planes.data(), planes.size());
      points.resize(first + batch);
    }
    char* stored = reinterpret_cast<char*>(&points[first]);
    for (size_t plane = 0; plane < sizeof(Point); ++plane) {
      char* line = &planes[plane * batch];
      if (archive.is_loading()) {
        for (size_t i = 0; i < batch; ++i) stored[i * sizeof(Point) + plane] = line[i];
      } else {
        for (size_t i = 0; i < batch; ++i) line[i] = stored[i * sizeof(Point) + plane];
      }
    }
    if (!archive.is_loading()) archive.bytes(planes.data(), planes.size());
  }
}

}  // namespace

Archive Archive::saving(Sink sink) {
  Archive archive;
  archive.sink_ = std::move(sink);
  archive.buffer_.resize(kArchiveBuffer);
  return archive;
}

Archive Archive::loading(Source source, uint32_t version, std::string name) {
  Archive archive;
  archive.source_ = std::move(source);
  archive.version_ = version;
  archive.name_ = std::move(name);
  return archive;
}

void Archive::flush() { sink_({buffer_.data(), std::exchange(used_, 0)}); }

void Archive::require(bool holds, const char* what) const {
  if (!holds && is_loading()) throw InputError(name_, std::string("is corrupt in ") + what);
}

void Archive::bytes(void* data, size_t size) {
  for (char* next = static_cast<char*>(data); size > 0;) {
    if (used_ == buffer_.size() && is_loading()) {
      buffer_.resize(kArchiveBuffer);
      buffer_.resize(source_(buffer_));
      used_ = 0;
      require(!buffer_.empty(), "its length");
    } else if (used_ == buffer_.size()) {
      flush();
    }
    const size_t part = std::min(size, buffer_.size() - used_);
    is_loading() ? std::memcpy(next, &buffer_[used_], part)
                 : std::memcpy(&buffer_[used_], next, part);
    used_ += part;
    next += part;
    size -= part;
  }
}

void transfer(Archive& archive, bool& flag) {
  uint8_t byte = flag ? 1 : 0;
  archive(byte);
  flag = byte != 0;
}

void transfer(Archive& archive, std::string& text) {
  std::vector<char> letters(text.begin(), text.end());
  archive(letters);
  text.assign(letters.begin(), letters.end());
}

void transfer(Archive& archive, Pose& pose) {
  for (int column = 0; column < 4; ++column) archive.bytes(&pose(0, column), 3 * sizeof(double));
  pose.makeAffine();
}

void transfer(Archive& archive, StampedPose& stamped) { archive(stamped.time, stamped.pose); }

void transfer(Archive& archive, Scan& scan) {
  transfer_points(archive, scan.hits);
  transfer_points(archive, scan.no_returns);
  if (archive.version() >= 2) archive(scan.beam_width);
  archive.require(scan.beam_width >= 0, "a beam's width");
}

void transfer(Archive& archive, std::vector<bool>& flags) {
  std::vector<uint8_t> bytes(flags.begin(), flags.end());
  archive(bytes);
  flags.assign(bytes.begin(), bytes.end());
}

void transfer(Archive& archive, std::set<size_t>& numbers) {
  std::vector<size_t> list(numbers.begin(), numbers.end());
  archive(list);
  numbers = {list.begin(), list.end()};
}

}  // namespace cenote
