#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

namespace cenote {

struct Curve {
  std::string label;
  std::vector<Eigen::Vector2d> points;
};

/// A PNG image of curves whose axes both start at zero.
std::string line_chart(const std::vector<Curve>& curves, const std::string& x_label,
                       const std::string& y_label);

}  // namespace cenote
