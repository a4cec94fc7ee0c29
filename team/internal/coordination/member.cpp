#include "cenote/team/internal/coordination/member.hpp"

#include <utility>

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/team/internal/coordination/config.hpp"
#include "cenote/team/internal/joining/arrangement.hpp"
#include "cenote/team/internal/joining/matching.hpp"

namespace cenote::team {
namespace {

std::string bytes_of_record(Record record) {
  return bytes_of([&](Archive& archive) { archive(record); });
}

Record record_from(const std::string& bytes) {
  Record record;
  read_from(bytes, "a record", [&](Archive& archive) { archive(record); });
  return record;
}

std::string description_of(const Basis& basis) {
  return fmt::format("{:g} m voxels and {} motion", basis.resolution,
                     std::array{"planar", "gravity", "free"}[static_cast<size_t>(basis.motion)]);
}

}  // namespace

Member::Member(Identity identity, const Basis& basis, const TeamConfig& config,
               const Timing& timing)
    : identity_(std::move(identity)),
      basis_(basis),
      config_(validated(config)),
      timing_(timing),
      peer_table_(identity_.id, identity_.priority),
      own_ids_{identity_.id} {
  if (!is_valid_name(identity_.name))
    throw InputError("a member's name must be up to 64 letters, digits and underscores");
  publish(MemberInfo{identity_.name, identity_.priority});
}

void Member::set_timing(const Timing& timing) {
  timing_ = timing;
  must_solve_ = may_have_matching_ = true;
}

void Member::receive(std::string_view bytes, double now) {
  now_ = now;
  try {
    Envelope envelope = decoded(bytes);
    if (envelope.sender == identity_.id) return;
    if (envelope.basis != basis_)
      throw InputError("a message", "is from a member with " + description_of(envelope.basis) +
                                        ", where this one has " + description_of(basis_));
    // A command may come from a program that is no member.
    if (!std::holds_alternative<Signed>(envelope.body)) peer_table_.hear(envelope, now);
    if (auto* record_message = std::get_if<RecordMessage>(&envelope.body)) {
      record_from(
          record_message->record);  // A malformed one must not take a place in the record log.
      if (record_message->author != identity_.id) take(std::move(*record_message));
    } else if (const auto* batch = std::get_if<PoseBatch>(&envelope.body)) {
      if (shared_layout_.take(envelope.sender, *batch)) must_solve_ = true;
    } else if (std::holds_alternative<Change>(envelope.body) ||
               std::holds_alternative<Signed>(envelope.body)) {
      if (inbox_.size() == kTeamwork.largest_inbox) inbox_.erase(inbox_.begin());
      inbox_.push_back(std::move(envelope));
    }
  } catch (const InputError& error) {
    ++traffic_.dropped;
    traffic_.complaint = error.what();
  }
}

void Member::take(RecordMessage record_message) {
  const MemberId author = record_message.author;
  for (const Bytes& record : record_log_.add(std::move(record_message), now_))
    take_in(author, *record);
}

// Even its own records go by way of their bytes, so that all members hold the same numbers.
void Member::take_in(MemberId author, const std::string& bytes) {
  Record record = record_from(bytes);
  const auto* link = std::get_if<Link>(&record);
  // It has the graph that the summary stands for, which would otherwise count twice.
  if (link != nullptr && link->is_condensed && own_ids_.contains(author)) return;
  const bool is_summary = std::holds_alternative<SubmapSummary>(record);
  must_solve_ = must_solve_ || !std::holds_alternative<Contents>(record);
  may_have_matching_ = true;
  database_.add(author, std::move(record), basis_.resolution);
  if (is_summary) shared_layout_.place_new(database_);
}

uint32_t Member::publish(Record record) {
  const RecordMessage record_message{identity_.id, record_log_.count_of(identity_.id),
                                     bytes_of_record(std::move(record))};
  record_from(record_message.record);
  take(record_message);
  if (!peer_table_.neighbours().empty()) send(record_message);
  return record_message.sequence;
}

void Member::keep_private(Record record) {
  take_in(identity_.id, private_records_.emplace_back(bytes_of_record(std::move(record))));
}

void Member::announce(Heartbeat heartbeat) {
  heartbeat.sequence = ++heartbeats_;
  send(std::move(heartbeat));
}

void Member::send(decltype(Envelope::body) body) {
  outbox_.push_back(encoded({identity_.id, basis_, std::move(body)}));
  traffic_.bytes_sent += outbox_.back().bytes.size();
}

std::vector<Packet> Member::step(double now) {
  now_ = now;
  peer_table_.update(now);
  const MemberId source = config_.sharing == Sharing::full ? peer_table_.source() : 0;
  must_solve_ = must_solve_ || source != shared_layout_.source();
  shared_layout_.follow(source);
  keep_solving();
  keep_matching();
  send_poses();
  if (now >= inventory_due_) {
    inventory_due_ = now + 1 - 1e-6;
    send_inventory();
    for (RecordMessage& record_message :
         record_log_.repairs(identity_.id, peer_table_, now, timing_.resend_seconds))
      send(std::move(record_message));
  }
  return std::exchange(outbox_, {});
}

void Member::send_inventory() {
  Inventory inventory{identity_.priority, peer_table_.next_announcement(), peer_table_.source(),
                      shared_layout_.revision_of_source(), record_log_.holdings()};
  for (Holding& each : inventory.holdings)
    each.is_heard = peer_table_.neighbours().contains(each.author);
  send(std::move(inventory));
}

// New changes go to all at once. A follower that has missed some gets them again.
void Member::send_poses() {
  if (config_.sharing != Sharing::full) return;
  std::optional<uint32_t> least_held;
  for (const auto& [id, neighbour] : peer_table_.neighbours()) {
    const std::optional<Inventory>& inventory = neighbour.inventory;
    if (!inventory || inventory->source != identity_.id) continue;
    const uint32_t held =
        neighbour.inventory_at > poses_due_ ? inventory->revision : revision_sent_;
    least_held = std::min(held, least_held.value_or(held));
  }
  if (!least_held || *least_held >= shared_layout_.revision()) return;
  if (*least_held < revision_sent_ || poses_due_ < now_) poses_due_ = now_ + timing_.resend_seconds;
  revision_sent_ = shared_layout_.revision();
  send(shared_layout_.changes_since(*least_held));
}

void Member::keep_solving() {
  if (must_solve_ && !solving_.is_running() && now_ >= solve_due_) {
    must_solve_ = false;
    solve_due_ = now_ + kTeamwork.seconds_between_solves - 1e-6;
    solving_.start(timing_.works_in_background, [database = database_, agreement = shared_layout_,
                                                 basis = basis_, method = config_.optimizer] {
      const Layout& before = agreement.layout();
      return agreement.source() == 0
                 ? arranged(database, before, basis, method)
                 : arranged_around(agreement.pinned(), database, before, basis, method);
    });
  }
  if (const std::optional<Layout> solved = solving_.result())
    shared_layout_.offer(*solved, timing_.is_docked ? 0.02 : 0.25, basis_.resolution);
}

std::vector<MemberId> Member::neighbour_ids() const {
  std::vector<MemberId> ids;
  for (const auto& entry : peer_table_.neighbours()) ids.push_back(entry.first);
  return ids;
}

void Member::keep_matching() {
  const std::pair circumstances{shared_layout_.revision(), neighbour_ids()};
  if (std::exchange(scheduled_for_, circumstances) != circumstances) may_have_matching_ = true;
  if (may_have_matching_ && !matching_.is_running() && now_ >= match_due_) {
    match_due_ = now_ + (timing_.is_docked ? 0 : 1 / config_.matches_a_second - 1e-6);
    const MatchingTurn turn{identity_.id, circumstances.second, matches_made_ % 2 == 0};
    const auto pairing = next_pairing(database_, layout(), turn, config_, basis_.resolution);
    may_have_matching_ = pairing.has_value();
    if (pairing)
      matching_.start(timing_.works_in_background,
                      [pairing, database = database_, config = config_, basis = basis_] {
                        return matches_for(*pairing, database, config, basis);
                      });
  }
  if (std::optional<std::vector<Match>> matches = matching_.result()) {
    ++matches_made_;
    for (Match& match : *matches) publish(std::move(match));
  }
}

uint32_t Member::records_delivered() const {
  uint32_t least = record_log_.count_of(identity_.id);
  for (const auto& [id, neighbour] : peer_table_.neighbours()) {
    if (neighbour.inventory)
      least = std::min(least, neighbour.inventory->holding_of(identity_.id).count);
  }
  return least;
}

bool Member::is_settled() const {
  const std::vector<Holding> own = record_log_.holdings();
  const auto is_level = [&](const auto& entry) {
    const std::optional<Inventory>& other = entry.second.inventory;
    const bool takes_poses =
        other && other->source == identity_.id && config_.sharing == Sharing::full;
    return other && other->leadership.leader == peer_table_.leadership().leader &&
           (!takes_poses || other->revision == shared_layout_.revision()) &&
           std::ranges::equal(own, other->holdings, {}, &Holding::count, &Holding::count);
  };
  return !must_solve_ && !may_have_matching_ && !solving_.is_running() && !matching_.is_running() &&
         std::ranges::all_of(peer_table_.neighbours(), is_level);
}

void Member::archive(Archive& archive) {
  if (archive.is_loading()) record_log_ = {};
  archive(record_log_, own_ids_, private_records_, shared_layout_, traffic_.bytes_sent,
          traffic_.dropped, matches_made_);
  if (!archive.is_loading()) return;
  own_ids_.insert(identity_.id);
  record_log_.for_each([&](MemberId author, const Bytes& record) { take_in(author, *record); });
  for (const std::string& record : private_records_) take_in(identity_.id, record);
  if (record_log_.count_of(identity_.id) == 0)
    publish(MemberInfo{identity_.name, identity_.priority});
}

}  // namespace cenote::team
