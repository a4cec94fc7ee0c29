#pragma once

#include <cstddef>
#include <optional>
#include <span>

namespace cenote {

// One unnamed file for the whole process, in $TMPDIR or /var/tmp. Paging loses nothing, so results
// do not depend on it.

/// Makes the file's memory leave RAM whenever the process comes near `bytes`; 0 for no limit. Only
/// memory that is allocated from then on can leave. Throws if the file cannot be made.
void limit_memory(size_t bytes);
size_t memory_limit();

/// Memory that is never freed, and that lives in the file if there is a limit.
std::byte* allocate_pageable(size_t bytes);

/// Some bytes that have been written to the file, until this is destroyed.
class PagedBytes {
 public:
  /// Nothing if the disk has no room, so that the caller keeps its own copy.
  static std::optional<PagedBytes> of(std::span<const std::byte> bytes);

  PagedBytes(PagedBytes&& other) noexcept;
  PagedBytes& operator=(PagedBytes&& other) noexcept;
  ~PagedBytes();

  size_t size() const { return size_; }
  void read(std::span<std::byte> into) const;

 private:
  PagedBytes(size_t offset, size_t size) : offset_(offset), size_(size) {}

  size_t offset_;
  size_t size_;
};

}  // namespace cenote
