#pragma once

#include <span>

#include "cenote/core/pose.hpp"

namespace cenote {

// A cloud is equally likely poses. All but the entropy judge it over x, y and yaw.

/// The covariance of a cloud about its mean.
Matrix6 covariance_of(std::span<const Pose> cloud);

/// The entropy (bits) of the Gaussian that fits a cloud, over the coordinates that `motion`
/// estimates, in metres and radians. It is negative for a tight cloud.
double pose_entropy_bits(std::span<const Pose> cloud, Motion motion);

/// The normalised estimation error squared of the cloud's mean. It averages 3 if the cloud is right
/// about its own spread, and more if it is overconfident.
double nees_of(std::span<const Pose> cloud, const Pose& truth);

/// The range in which the mean NEES of so many trials lies 95 times in 100.
std::pair<double, double> nees_bounds(size_t trials);

/// The mass of the smallest region of the cloud's kernel density that still holds the truth.
double credible_level(std::span<const Pose> cloud, const Pose& truth);

}  // namespace cenote
