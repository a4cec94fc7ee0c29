#include "cenote/team/internal/refinement/map_refiner.hpp"

#include <algorithm>
#include <numeric>

#include "cenote/core/internal/geometry.hpp"

namespace cenote::team {
namespace {

constexpr double kTileSize = 10;  // m
// Of a landmark's information in the prior. Less is kept back, so that records stay small.
constexpr double kLeastChange = 1e-9;

// Some rows of poses, and then those of landmarks that follow `first` rows of poses.
Information::Rows with_landmarks(Information::Rows rows, Eigen::Index first,
                                 const std::vector<size_t>& landmarks) {
  for (const Eigen::Index row : rows_of_landmarks(landmarks)) rows.push_back(first + row);
  return rows;
}

}  // namespace

Information motion_information(const LevelPose& from, const LevelStep& step) {
  const LinearMotion motion(from, step);
  Eigen::MatrixXd jacobian(4, 8);
  jacobian << -motion.by_pose, Eigen::Matrix4d::Identity();
  return Information::of(jacobian, motion.to - motion.by_pose * from, motion.covariance);
}

// Every robot linearises a landmark at its place in the prior, or their sum would not be
// consistent.
Information sighting_information(const LevelPose& from, const LevelStep::Seen& seen,
                                 const PriorMap& prior) {
  const Vector3 place = prior.place(seen.landmark);
  const LinearSighting sighting(from, place);
  Eigen::MatrixXd jacobian(3, 7);
  jacobian << sighting.by_pose, sighting.by_landmark;
  return Information::of(
      jacobian,
      seen.position - sighting.expected + sighting.by_pose * from + sighting.by_landmark * place,
      square(seen.sigma) * Eigen::Matrix3d::Identity());
}

MapRefiner::MapRefiner(const PriorMap& prior, uint32_t author, const LevelEstimate& start)
    : prior_(prior),
      author_(author),
      pose_(start.pose),
      others_(Information::of(prior.places, prior.covariance)),
      published_(Information::none(others_.size())),
      own_(Information::none(4 + others_.size())) {
  own_.add(Information::rows_from(0, 4), Information::of(start.pose, start.covariance));
  enter_region({});
}

MapRefiner::Tile MapRefiner::tile_of(size_t landmark) const {
  const Vector3 tile = (prior_.place(landmark) / kTileSize).array().floor();
  return {std::llround(tile.x()), std::llround(tile.y())};
}

void MapRefiner::enter_region(const std::set<Tile>& tiles) {
  tiles_ = tiles;
  region_.clear();
  for (size_t landmark = 0; landmark < prior_.ids.size(); ++landmark) {
    if (tiles.contains(tile_of(landmark))) region_.push_back(landmark);
  }
  const auto size = 3 * std::ssize(region_);
  Information all = own_;
  all.add(Information::rows_from(4, others_.size()), others_);
  local_ = background_ = Information::none(8 + size);
  Information::Rows rows = Information::rows_from(0, 8 + size);
  rows.erase(rows.begin() + 4, rows.begin() + 8);
  background_.add(rows, all.marginal(with_landmarks({0, 1, 2, 3}, 4, region_)));
  has_moved_ = has_news_ = false;
}

// The present pose takes the place of the one at entry.
void MapRefiner::leave_region() {
  if (!std::exchange(has_moved_, false)) return;
  Information both = Information::none(4 + own_.size());
  Information::Rows rows = Information::rows_from(0, both.size());
  rows.erase(rows.begin() + 4, rows.begin() + 8);
  both.add(rows, own_);
  both.add(with_landmarks(Information::rows_from(0, 8), 8, region_), local_);
  own_ = both.marginal(Information::rows_from(4, own_.size()));
  has_news_ = true;
}

LevelPose MapRefiner::step(const LevelStep& step) {
  std::set<Tile> tiles;
  for (const LevelStep::Seen& seen : step.sightings) tiles.insert(tile_of(seen.landmark));
  const bool is_inside = std::ranges::includes(tiles_, tiles);
  if (!is_inside || has_news_) {
    leave_region();
    enter_region(is_inside ? tiles_ : tiles);
  }

  const Eigen::Index size = local_.size();
  if (std::exchange(has_moved_, true)) {
    Information longer = Information::none(size + 4);
    longer.add(Information::rows_from(0, size), local_);
    longer.add({4, 5, 6, 7, size, size + 1, size + 2, size + 3}, motion_information(pose_, step));
    Information::Rows kept = Information::rows_from(0, size);
    std::iota(kept.begin() + 4, kept.begin() + 8, size);
    local_ = longer.marginal(kept);
  } else {
    local_.add(Information::rows_from(0, 8), motion_information(pose_, step));
  }

  LevelPose predicted = LinearMotion(pose_, step).to;
  for (const LevelStep::Seen& seen : step.sightings) {
    const size_t slot = std::ranges::find(region_, seen.landmark) - region_.begin();
    local_.add(with_landmarks({4, 5, 6, 7}, 8, {slot}),
               sighting_information(predicted, seen, prior_));
  }
  pose_ = Information{local_.matrix + background_.matrix, local_.vector + background_.vector}
              .mean()
              .segment<4>(4);
  return predicted;
}

Information MapRefiner::own_likelihood() const {
  return own_.marginal(Information::rows_from(4, others_.size()));
}

Refinement MapRefiner::publish() {
  leave_region();
  const Information now = own_likelihood();
  const Eigen::MatrixXd change = now.matrix - published_.matrix;
  Refinement record{author_, published_count_++, {}, {}};
  for (size_t landmark = 0; landmark < prior_.ids.size(); ++landmark) {
    const auto row = 3 * static_cast<Eigen::Index>(landmark);
    if (change.middleRows<3>(row).norm() * prior_.covariance(row, row) > kLeastChange)
      record.landmarks.push_back(landmark);
  }
  const Information::Rows rows = rows_of_landmarks(record.landmarks);
  // Taken about the prior's places, so that leaving rows out moves no other landmark.
  const Eigen::VectorXd pull = now.vector - published_.vector - change * prior_.places;
  record.added.matrix = change(rows, rows);
  record.added.vector = pull(rows) + record.added.matrix * Eigen::VectorXd(prior_.places(rows));
  published_.add(rows, record.added);
  records_.emplace(std::pair(author_, record.number), record);
  return record;
}

void MapRefiner::receive(const Refinement& record) {
  if (!records_.emplace(std::pair(record.author, record.number), record).second) return;
  // A record may take back part of an earlier one, so it waits for those.
  uint32_t& next = applied_counts_[record.author];
  for (; records_.contains({record.author, next}); ++next) {
    const Refinement& due = records_.at({record.author, next});
    others_.add(rows_of_landmarks(due.landmarks), due.added);
    has_news_ = true;
  }
}

std::vector<Refinement> MapRefiner::repairs_for(const MapRefiner& other) const {
  std::vector<Refinement> lacking;
  for (const auto& [key, record] : records_) {
    if (!other.records_.contains(key)) lacking.push_back(record);
  }
  return lacking;
}

PriorMap MapRefiner::map() const {
  MapRefiner whole = *this;
  whole.leave_region();
  Information all = whole.own_likelihood();
  all.add(Information::rows_from(0, all.size()), others_);
  return {prior_.ids, all.mean(), all.covariance()};
}

}  // namespace cenote::team
