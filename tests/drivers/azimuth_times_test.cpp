#include "cenote/drivers/files/azimuth_times.hpp"

#include <gtest/gtest.h>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

Points rows_across(double degrees_wide) {
  Points hits;
  for (int row = -20; row < 20; ++row) {
    for (int column = -50; column < 50; ++column) {
      const double yaw = radians(degrees_wide) * column / 100;
      hits.emplace_back(3 * std::cos(yaw), 3 * std::sin(yaw), 0.05 * row);
    }
  }
  return hits;
}

TEST(AzimuthTimes, AreForSpinningLidarsAndNotForCameras) {
  EXPECT_NEAR(phases_by_azimuth(rows_across(360)).at(25), 0.25, 1e-3);
  EXPECT_FALSE(phases_by_azimuth(rows_across(180)).empty());
  for (const double width : {60, 80, 115})
    EXPECT_TRUE(phases_by_azimuth(rows_across(width)).empty());
}

}  // namespace
}  // namespace cenote
