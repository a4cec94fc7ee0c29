#pragma once

#include <memory>

#include "cenote/core/frame.hpp"

namespace cenote {

/// A scan that never changes, and that can be moved to disk while others hold it. Copies share it,
/// and every member is safe to call from any thread.
class StoredScan {
 public:
  StoredScan() : StoredScan(Scan()) {}
  explicit StoredScan(Scan scan);

  /// Read afresh each time if it is on disk, so keep the pointer while using its points.
  std::shared_ptr<const Scan> read() const;
  size_t hit_count() const { return hit_count_; }

  /// Moves it to disk if the scans of the whole process take more than their share of memory.
  /// Returns whether they did.
  bool page_out_if_crowded() const;

 private:
  struct State;

  size_t hit_count_;
  std::shared_ptr<State> state_;
};

}  // namespace cenote
