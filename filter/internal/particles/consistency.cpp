#include "cenote/filter/internal/particles/consistency.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/statistics.hpp"

namespace cenote {
namespace {

constexpr double kJudgedCoordinates = 3;
constexpr double kLeastCloudVariance = 1e-12;  // A cloud may have collapsed to a point.

Pose mean_of(std::span<const Pose> cloud) {
  return mean_pose(cloud, std::vector(cloud.size(), 1.0));
}

// With ones on the diagonal for the coordinates that are left out.
Matrix6 padded_covariance(std::span<const Pose> cloud, Motion motion) {
  const Vector6 mask = mask_of(motion);
  Matrix6 covariance = mask.asDiagonal() * covariance_of(cloud) * mask.asDiagonal();
  covariance.diagonal() += (1 + kLeastCloudVariance - mask.array()).matrix();
  return covariance;
}

// Takes a pose to where the cloud has zero mean and unit covariance.
class Whitening {
 public:
  explicit Whitening(std::span<const Pose> cloud)
      : mean_(mean_of(cloud)),
        scale_(square_root_of(inverse_of(padded_covariance(cloud, Motion::planar)))) {}

  Vector3 operator()(const Pose& pose) const {
    const Vector6 white = scale_ * difference(pose, mean_).cwiseProduct(mask_of(Motion::planar));
    return {white[0], white[1], white[5]};
  }

 private:
  Pose mean_;
  Matrix6 scale_;
};

}  // namespace

Matrix6 covariance_of(std::span<const Pose> cloud) {
  const Pose mean = mean_of(cloud);
  Matrix6 sum = Matrix6::Zero();
  for (const Pose& pose : cloud) {
    const Vector6 offset = difference(pose, mean);
    sum.noalias() += offset * offset.transpose();
  }
  return sum / static_cast<double>(cloud.size());
}

double pose_entropy_bits(std::span<const Pose> cloud, Motion motion) {
  const Vector6 variances = eigensystem_of(padded_covariance(cloud, motion)).values;
  double bits = mask_of(motion).sum() * std::log2(2 * kPi * std::numbers::e);
  for (const double variance : variances)
    bits += std::log2(std::max(variance, kLeastCloudVariance));
  return bits / 2;
}

double nees_of(std::span<const Pose> cloud, const Pose& truth) {
  return Whitening(cloud)(truth).squaredNorm();
}

std::pair<double, double> nees_bounds(size_t trials) {
  constexpr double kSigmasOf95Percent = 1.96;
  const auto count = static_cast<double>(trials);
  return {chi_square_quantile(kJudgedCoordinates * count, -kSigmasOf95Percent) / count,
          chi_square_quantile(kJudgedCoordinates * count, kSigmasOf95Percent) / count};
}

// That mass is the share of draws from the density that land where it is higher than at the truth.
double credible_level(std::span<const Pose> cloud, const Pose& truth) {
  constexpr size_t kDraws = 1000;
  const Whitening whitened(cloud);
  std::vector<Vector3> points;
  for (const Pose& pose : cloud) points.push_back(whitened(pose));
  // Scott's factor.
  const double width = std::pow(static_cast<double>(cloud.size()), -1 / (kJudgedCoordinates + 4));
  const auto density_at = [&](const Vector3& place) {
    double sum = 0;
    for (const Vector3& point : points)
      sum += std::exp(-(point - place).squaredNorm() / (2 * square(width)));
    return sum;
  };
  const double at_truth = density_at(whitened(truth));
  Random random(0, Stream::consistency);
  double higher = 0;
  for (size_t draw = 0; draw < kDraws; ++draw) {
    Vector3 place = points[draw * points.size() / kDraws];
    for (double& part : place) part += width * random.normal();
    higher += density_at(place) > at_truth ? 1 : 0;
  }
  return higher / kDraws;
}

}  // namespace cenote
