#include "cenote/filter/internal/sensors/stored_scan.hpp"

#include <atomic>
#include <mutex>

#include "cenote/core/internal/paging.hpp"
#include "cenote/filter/internal/sensors/config.hpp"

namespace cenote {
namespace {

std::atomic<size_t> bytes_of_resident_scans = 0;

size_t bytes_in(const Scan& scan) {
  return sizeof(Point) * (scan.hits.capacity() + scan.no_returns.capacity());
}

}  // namespace

struct StoredScan::State {
  explicit State(Scan scan)
      : beam_width(scan.beam_width), resident(std::make_shared<const Scan>(std::move(scan))) {
    bytes_of_resident_scans += bytes_in(*resident);
  }
  ~State() { release(); }

  void release() {
    if (resident) bytes_of_resident_scans -= bytes_in(*resident);
    resident.reset();
  }

  double beam_width;
  std::mutex mutex;
  std::shared_ptr<const Scan> resident;
  std::optional<PagedBytes> paged;  // the hits, and then the beams with no return
};

StoredScan::StoredScan(Scan scan) : hit_count_(scan.hits.size()) {
  scan.hits.shrink_to_fit();
  scan.no_returns.shrink_to_fit();
  state_ = std::make_shared<State>(std::move(scan));
}

std::shared_ptr<const Scan> StoredScan::read() const {
  const std::scoped_lock lock(state_->mutex);
  if (!state_->paged) return state_->resident;
  Points points(state_->paged->size() / sizeof(Point));
  state_->paged->read(std::as_writable_bytes(std::span(points)));
  Points no_returns(points.begin() + static_cast<ptrdiff_t>(hit_count_), points.end());
  points.resize(hit_count_);
  return std::make_shared<const Scan>(
      Scan{std::move(points), std::move(no_returns), state_->beam_width});
}

bool StoredScan::page_out_if_crowded() const {
  const size_t most = memory_limit() > 0 ? std::min(memory_limit() / kScanStorage.limit_over_share,
                                                    kScanStorage.most_bytes)
                                         : kScanStorage.most_bytes;
  if (bytes_of_resident_scans <= most) return false;
  const std::scoped_lock lock(state_->mutex);
  if (state_->paged) return true;
  Points points = state_->resident->hits;
  points.insert(points.end(), state_->resident->no_returns.begin(),
                state_->resident->no_returns.end());
  state_->paged = PagedBytes::of(std::as_bytes(std::span(points)));
  if (state_->paged) state_->release();
  return true;
}

}  // namespace cenote
