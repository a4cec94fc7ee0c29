#include "cenote/team/internal/coordination/corrections.hpp"

#include <charconv>
#include <sstream>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote::team {
namespace {

class CorrectionReader {
 public:
  CorrectionReader(const Member& member, std::string text)
      : database_(member.database()), layout_(member.layout()), voxel_(member.basis().resolution) {
    std::ranges::replace(text, ',', ' ');
    std::istringstream stream(text);
    for (std::string word; stream >> word;) words_.push_back(word);
  }

  std::vector<Correction> read() const {
    const std::string verb = words_.empty() ? "" : words_[0];
    const size_t count = words_.size();
    if (verb == "move" && (count == 5 || count == 6)) return move();
    if (verb == "anchor" && count == 2) return {held(submap(1))};
    if (verb == "prior" && count == 7) return {surveyed()};
    if (verb == "delete" && count == 2) return {removal()};
    if (verb == "separate" && count == 3) return {ban()};
    if (verb == "undo" && count == 2) return {reversal()};
    throw InputError(std::string("a correction must be one of:\n") + kCorrectionForms);
  }

 private:
  SubmapId submap(size_t word) const {
    for (const auto& [id, placed] : layout_) {
      if (database_.summaries.contains(id) &&
          (database_.label_of(id) == words_[word] || uuid_of(id) == words_[word]))
        return id;
    }
    throw InputError(words_[word], "no submap has this name or UUID; submaps.csv lists them");
  }

  double number(size_t word) const {
    const std::string& text = words_[word];
    double value = 0;
    const char* end = text.data() + text.size();
    const char* start = text.data() + (text.starts_with('+') ? 1 : 0);
    const std::from_chars_result result = std::from_chars(start, end, value);
    if (result.ptr != end || result.ec != std::errc() || !(std::abs(value) <= kMaxCoordinate))
      throw InputError(text, "is not a number of at most 10,000,000");
    return value;
  }

  Vector3 three_numbers(size_t word) const {
    return {number(word), number(word + 1), number(word + 2)};
  }

  Correction held(const SubmapId& id) const {
    return {.submap = id, .pose = layout_.at(id).island_from_submap, .sigma = 0.02 * voxel_};
  }

  // The main island stays where it is. Another is only brought near, for the matches to settle.
  std::vector<Correction> move() const {
    const SubmapId main = main_island(database_, layout_);
    Correction moved = held(submap(1));
    const double turn = words_.size() == 6 ? number(5) : 0;
    moved.pose = perturbed(moved.pose, (Vector6() << three_numbers(2), 0, 0, turn).finished());
    if (!is_on_earth(moved.pose.translation())) throw InputError(kOffTheEarth);
    if (layout_.at(moved.submap).island != main) moved.sigma = 10 * voxel_;
    if (main == kWorld || main == moved.submap) return {moved};
    return {held(main), moved};
  }

  // A survey says nothing of the tilt, which stays as it is.
  Correction surveyed() const {
    Correction prior = held(submap(1));
    prior.pose.linear() =
        level_pose(Vector3::Zero(), number(5) - yaw_of(prior.pose)).linear() * prior.pose.linear();
    prior.pose.translation() = three_numbers(2);
    prior.sigma = number(6);
    if (prior.sigma < 1e-4 || prior.sigma > 1e4)
      throw InputError(words_[6], "a sigma must be from 0.0001 to 10,000 m");
    return prior;
  }

  Correction removal() const {
    if (!database_.has_map(submap(1))) throw InputError(words_[1], "has no map to delete");
    return {.kind = Correction::Kind::removal, .submap = submap(1)};
  }

  // Bans the join at the two submaps where the robots come closest.
  Correction ban() const {
    std::optional<Correction> ban;
    for (const auto& [one, first] : layout_) {
      if (database_.name_of(one.author) != words_[1]) continue;
      for (const auto& [other, second] : layout_) {
        if (first.island != second.island || database_.name_of(other.author) != words_[2]) continue;
        const Pose pose = first.island_from_submap.inverse() * second.island_from_submap;
        if (!ban || pose.translation().norm() < ban->pose.translation().norm())
          ban = {.kind = Correction::Kind::ban, .submap = one, .other = other, .pose = pose};
      }
    }
    if (!ban || words_[1] == words_[2])
      throw InputError(words_[1] + " and " + words_[2] + " are not two robots that are joined");
    if (has_prior(words_[1]) && has_prior(words_[2]))
      throw InputError("both robots are placed by priors; give one of them a better prior instead");
    return *ban;
  }

  bool has_prior(const std::string& robot) const {
    return std::ranges::any_of(database_.corrections, [&](const Correction& each) {
      return each.kind == Correction::Kind::prior && database_.name_of(each.submap.author) == robot;
    });
  }

  Correction reversal() const {
    const auto found = std::ranges::find(database_.corrections, number(1), &Correction::number);
    if (found == database_.corrections.end() || found->number == 0)
      throw InputError(words_[1], "no correction in force has this number");
    return {.kind = Correction::Kind::reversal, .undone = found->number};
  }

  const SubmapDatabase& database_;
  const Layout& layout_;
  double voxel_;
  std::vector<std::string> words_;
};

}  // namespace

uint32_t correct(Member& member, const std::string& text) {
  constexpr size_t kLongestCorrection = 300;
  if (text.size() > kLongestCorrection) throw InputError("a correction is at most 300 characters");
  const uint32_t number = member.database().next_correction();
  for (Correction& each : CorrectionReader(member, text).read()) {
    each.number = number;
    each.text = text;
    member.publish(std::move(each));
  }
  return number;
}

}  // namespace cenote::team
