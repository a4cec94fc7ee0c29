#include "cenote/team/internal/joining/shared_layout.hpp"

#include <utility>

namespace cenote::team {

void SharedLayout::follow(MemberId source) {
  if (std::exchange(source_, source) == source) return;
  pinned_.clear();
  revision_of_source_ = 0;
}

void SharedLayout::set(const Layout& changes) {
  revision_ += changes.empty() ? 0 : 1;
  for (const auto& [id, placed] : changes) {
    layout_[id] = placed;
    changed_in_[id] = revision_;
  }
}

void SharedLayout::place_new(const SubmapDatabase& database) {
  Layout changes;
  for (const SubmapId& id : place_new_submaps(database, layout_)) changes[id] = layout_.at(id);
  set(changes);
}

void SharedLayout::offer(const Layout& solved, double tolerance, double resolution) {
  Layout changes;
  for (const auto& [id, placed] : solved) {
    const Placed& held = layout_.at(id);
    if (pinned_.contains(id)) continue;
    if (held.island != placed.island ||
        displacement(held.island_from_submap, placed.island_from_submap, resolution) >
            tolerance * resolution)
      changes[id] = placed;
  }
  set(changes);
}

bool SharedLayout::take(MemberId sender, const PoseBatch& batch) {
  if (sender != source_ || batch.base > revision_of_source_ ||
      batch.revision <= revision_of_source_)
    return false;
  revision_of_source_ = batch.revision;
  for (const auto& entry : batch.changes) pinned_.insert(entry.first);
  set(batch.changes);
  return true;
}

PoseBatch SharedLayout::changes_since(uint32_t base) const {
  PoseBatch batch{base, revision_};
  for (const auto& [id, revision] : changed_in_) {
    if (revision > base) batch.changes[id] = layout_.at(id);
  }
  return batch;
}

void SharedLayout::archive(Archive& archive) {
  Layout layout = layout_;
  archive.each_entry(layout, [&](Placed& each) { archive(each.island, each.island_from_submap); });
  if (archive.is_loading()) set(layout);
}

}  // namespace cenote::team
