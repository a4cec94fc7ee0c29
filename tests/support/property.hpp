#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>

#include "cenote/core/frame.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"

namespace cenote {

/// Checks a RapidCheck property with a fixed seed. Set RC_PARAMS to try other seeds or more cases.
template <typename Property>
void check_property(Property&& property) {
  setenv("RC_PARAMS", "seed=1 max_success=25", 0);
  EXPECT_TRUE(rc::check(std::forward<Property>(property)));
}

inline Vector3 random_point(Random& random, double reach) {
  Vector3 point;
  for (double& part : point) part = random.uniform(-reach, reach);
  return point;
}

inline Points random_points(Random& random, size_t count, double reach) {
  Points points(count);
  for (Point& point : points) point = random_point(random, reach).cast<float>();
  return points;
}

inline Pose random_pose(Random& random, double reach, double turn = 1.5) {
  Vector6 change;
  change.head<3>() = random_point(random, reach);
  change.tail<3>() = random_point(random, turn);
  return perturbed(Pose::Identity(), change);
}

}  // namespace cenote
