#include "cenote/team/internal/sharing/submap_database.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote::team {
namespace {

bool is_same_attempt(const Match& match, const Pose& from_from_to, double resolution) {
  const auto is_near = [&](const Pose& pose) {
    const Vector6 apart = difference(pose, from_from_to);
    return apart.head<3>().norm() < 20 * resolution && apart.tail<3>().norm() < radians(8);
  };
  return is_near(match.from_from_to) || is_near(match.outcome());
}

}  // namespace

void SubmapDatabase::add(MemberId author, Record record, double resolution) {
  if (auto* introduction = std::get_if<MemberInfo>(&record)) {
    members.emplace(author, *introduction);
  } else if (auto* summary = std::get_if<SubmapSummary>(&record)) {
    if (summary->id.author == author) summaries.emplace(summary->id, *summary);
  } else if (auto* map = std::get_if<Contents>(&record)) {
    contents.emplace(map->id, map->cells);
  } else if (auto* link = std::get_if<Link>(&record)) {
    (link->is_condensed ? condensed[link->to] : closures[std::minmax(link->from, link->to)]) =
        *link;
  } else if (auto* match = std::get_if<Match>(&record)) {
    take(std::move(*match), resolution);
  } else if (auto* correction = std::get_if<Correction>(&record)) {
    take(std::move(*correction));
  } else if (auto* stretch = std::get_if<ReadingBatch>(&record)) {
    const std::pair key(stretch->to, stretch->track.back().time);
    reading_batches.emplace(key, std::make_shared<const ReadingBatch>(std::move(*stretch)));
  }
}

// Members who were out of contact may have matched the same pair, which must count only once.
void SubmapDatabase::take(Match match, double resolution) {
  const SubmapPair pair{match.from, match.to};
  if (match.is_wide) searched_.insert(pair);
  if (match.verdict == Match::Verdict::unrecognised) return;
  std::vector<Match>& known = matches[pair];
  const auto same = std::ranges::find_if(known, [&](const Match& each) {
    return !each.modes.empty() && is_same_attempt(each, match.outcome(), resolution);
  });
  if (same != known.end()) {
    if (is_same_attempt(*same, match.from_from_to, resolution)) return;
    match.modes.clear();  // Only the record of having tried there is new.
    match.verdict = Match::Verdict::too_little_overlap;
  }
  if (match.modes.empty() && was_tried(pair, match.from_from_to, resolution)) return;
  known.push_back(std::move(match));
}

void SubmapDatabase::take(Correction correction) {
  last_correction_ = std::max(last_correction_, correction.number);
  if (correction.kind == Correction::Kind::reversal) {
    undone_.insert(correction.undone);
  } else {
    corrections.push_back(std::move(correction));
  }
  std::erase_if(corrections, [&](const Correction& each) { return undone_.contains(each.number); });
  std::ranges::stable_sort(corrections, {}, [](const Correction& each) {
    return std::tie(each.number, each.submap, each.text);
  });
  removed_.clear();
  for (const Correction& each : corrections) {
    if (each.kind == Correction::Kind::removal) removed_.insert(each.submap);
  }
}

int32_t SubmapDatabase::priority_of(MemberId member) const {
  const auto found = members.find(member);
  return found == members.end() ? 0 : found->second.priority;
}

std::string SubmapDatabase::name_of(MemberId member) const {
  const auto found = members.find(member);
  return found == members.end() ? "unknown" : found->second.name;
}

std::string SubmapDatabase::label_of(const SubmapId& id) const {
  return id == kWorld ? "world" : name_of(id.author) + "/" + std::to_string(id.number);
}

bool SubmapDatabase::was_tried(const SubmapPair& pair, const Pose& from_from_to,
                               double resolution) const {
  const auto found = matches.find(pair);
  return found != matches.end() && std::ranges::any_of(found->second, [&](const Match& each) {
           return is_same_attempt(each, from_from_to, resolution);
         });
}

double gap_between(const SubmapSummary& from, const SubmapSummary& to, const Pose& from_from_to) {
  double least = std::numeric_limits<double>::infinity();
  for (const Point& there : to.path) {
    const Vector3 point = from_from_to * there.cast<double>();
    for (const Point& here : from.path)
      least = std::min(least, (point - here.cast<double>()).squaredNorm());
  }
  return std::sqrt(least);
}

double overlapping_gap(const SubmapSummary& one, const SubmapSummary& other) {
  return std::min(one.view_radius, other.view_radius);
}

}  // namespace cenote::team
