#include "cenote/core/internal/paging.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <string>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace cenote {
namespace {

size_t page_bytes() { return static_cast<size_t>(sysconf(_SC_PAGESIZE)); }
size_t in_whole_pages(size_t bytes) {
  return (bytes + page_bytes() - 1) / page_bytes() * page_bytes();
}

size_t resident_bytes() {
  size_t all = 0;
  size_t resident = 0;
  std::ifstream("/proc/self/statm") >> all >> resident;
  return resident * page_bytes();
}

class PageFile {
 public:
  // It is never destroyed, since maps with static lifetime may live in it.
  static PageFile& instance() {
    static auto* const file = new PageFile;
    return *file;
  }

  int descriptor() const { return descriptor_; }
  const std::string& folder() const { return folder_; }
  size_t reserve(size_t bytes) { return end_.fetch_add(in_whole_pages(bytes)); }

  // The blocks are claimed first, since a write to mapped memory cannot report a full disk.
  std::byte* map(size_t bytes) {
    const auto offset = static_cast<off_t>(reserve(bytes));
    if (const int error = posix_fallocate(descriptor_, offset, static_cast<off_t>(bytes)))
      throw std::system_error(error, std::generic_category(), "cannot page to " + folder_);
    void* const memory =
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_, offset);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    const std::scoped_lock lock(mutex_);
    return mapped_.emplace_back(static_cast<std::byte*>(memory), bytes).data();
  }

  // Whatever is still in use comes back when it is next touched.
  void evict() {
    const std::scoped_lock lock(mutex_);
    for (const std::span<std::byte> each : mapped_)
      madvise(each.data(), each.size(), MADV_DONTNEED);
  }

 private:
  // /tmp is often in RAM itself.
  PageFile() {
    const char* const chosen = std::getenv("TMPDIR");
    folder_ = chosen != nullptr && *chosen != 0 ? chosen : "/var/tmp";
    std::string name = folder_ + "/cenote-XXXXXX";
    descriptor_ = mkostemp(name.data(), O_CLOEXEC);
    if (descriptor_ >= 0) unlink(name.c_str());
  }

  std::string folder_;
  int descriptor_ = -1;
  std::atomic<size_t> end_ = 0;
  std::mutex mutex_;
  std::vector<std::span<std::byte>> mapped_;
};

std::atomic<size_t> chosen_limit = 0;

void watch_memory() {
  constexpr auto kInterval = std::chrono::milliseconds(10);
  for (;; std::this_thread::sleep_for(kInterval)) {
    // The last fifth is for what may be touched before the next look.
    const size_t limit = chosen_limit;
    if (limit > 0 && resident_bytes() > limit - limit / 5) PageFile::instance().evict();
  }
}

}  // namespace

void limit_memory(size_t bytes) {
  if (bytes > 0 && PageFile::instance().descriptor() < 0)
    throw std::runtime_error("a memory limit needs a folder to page to, and " +
                             PageFile::instance().folder() + " cannot be written; set TMPDIR");
  chosen_limit = bytes;
  static std::once_flag started;
  if (bytes > 0) std::call_once(started, [] { std::thread(watch_memory).detach(); });
}

size_t memory_limit() { return chosen_limit; }

std::byte* allocate_pageable(size_t bytes) {
  constexpr std::align_val_t kCacheLine{64};
  return chosen_limit > 0 ? PageFile::instance().map(bytes)
                          : static_cast<std::byte*>(::operator new(bytes, kCacheLine));
}

std::optional<PagedBytes> PagedBytes::of(std::span<const std::byte> bytes) {
  PageFile& file = PageFile::instance();
  PagedBytes paged(file.reserve(bytes.size()), bytes.size());
  if (pwrite(file.descriptor(), bytes.data(), bytes.size(), static_cast<off_t>(paged.offset_)) !=
      std::ssize(bytes))
    return std::nullopt;
  return paged;
}

PagedBytes::PagedBytes(PagedBytes&& other) noexcept
    : offset_(other.offset_), size_(std::exchange(other.size_, 0)) {}

PagedBytes& PagedBytes::operator=(PagedBytes&& other) noexcept {
  std::swap(offset_, other.offset_);
  std::swap(size_, other.size_);
  return *this;
}

PagedBytes::~PagedBytes() {
  if (size_ == 0) return;
  fallocate(PageFile::instance().descriptor(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
            static_cast<off_t>(offset_), static_cast<off_t>(in_whole_pages(size_)));
}

void PagedBytes::read(std::span<std::byte> into) const {
  const PageFile& file = PageFile::instance();
  const ssize_t count =
      pread(file.descriptor(), into.data(), into.size(), static_cast<off_t>(offset_));
  if (count != std::ssize(into))
    throw std::system_error(count < 0 ? errno : EIO, std::generic_category(),
                            "cannot read back from " + file.folder());
}

}  // namespace cenote
